// The trees that a parser learns from, or is scored on. They may be non-projective. io/treebank_reader.hpp
// reads them from CoNLL-U.
//
// A treebank's words are seldom the tokens that a tokeniser gives: it may have "do n't" and "de le" where the
// text will come as "don 't" and "du". So each sentence can have a second tree, over the tokeniser's tokens,
// and the parser learns from both. A Treebank obeys a MemoryLimit.
#pragma once

#include <cstddef>

#include "graft/core/packed.hpp"
#include "graft/tree/dependency_tree.hpp"

namespace graft {

/// Which of a sentence's two trees is meant.
enum class TreebankTokens { own, retokenized };

class Treebank {
 public:
  /// `retokenized` is what retokenize() of tree/written_tokens.hpp returns, or empty. An empty `tree` is left
  /// out.
  void add(const DependencyTree& tree, const DependencyTree& retokenized = {}) {
    if (tree.empty()) return;
    const bool differs = !retokenized.empty() && retokenized != tree;
    trees_.push_back(tree);
    retokenized_.push_back(differs ? retokenized : DependencyTree());
    word_count_ += tree.size();
    retokenized_count_ += differs ? 1 : 0;
  }

  std::size_t size() const { return trees_.size(); }
  bool empty() const { return trees_.empty(); }
  std::size_t word_count() const { return word_count_; }
  /// Returns the number of sentences whose two trees differ.
  std::size_t retokenized_count() const { return retokenized_count_; }

  /// A sentence that has no second tree gives its own for both.
  DependencyTree tree(std::size_t sentence, TreebankTokens which = TreebankTokens::own) const {
    DependencyTree other = which == TreebankTokens::own ? DependencyTree() : retokenized_[sentence];
    return other.empty() ? trees_[sentence] : other;
  }

  template <Archive A>
  void serialize(A& archive) {
    archive(trees_, retokenized_, word_count_, retokenized_count_);
  }

 private:
  Packed<DependencyTree> trees_;
  Packed<DependencyTree> retokenized_;
  std::size_t word_count_ = 0;
  std::size_t retokenized_count_ = 0;
};

}  // namespace graft
