// A sentence as it is written, where that differs from its tree's words: French "au" is the words "à" and
// "le".
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "graft/tree/dependency_tree.hpp"

namespace graft {

/// A token of running text.
struct WrittenToken {
  std::string form;
  /// How many of the tree's words it stands for.
  std::uint32_t word_count = 1;
  bool has_space_after = true;

  template <Archive A>
  void serialize(A& archive) {
    archive(form, word_count, has_space_after);
  }
};

/// For each word of the tree, the token that it is in.
[[nodiscard]] std::vector<std::uint32_t> token_of_each_word(std::span<const WrittenToken> written);

/// The tree with a node for each token, which has the labels and the head of its highest word.
[[nodiscard]] DependencyTree join_multiword_tokens(const DependencyTree& tree,
                                                   std::span<const WrittenToken> written);

/// Returns the tree over other tokens of the same text, or an empty tree if those do not spell that text or
/// are too many. A token that holds several words is as in join_multiword_tokens(). Of the tokens that a word
/// is split into, the longest takes its place, and the others depend on it by the relation "goeswith".
[[nodiscard]] DependencyTree retokenize(const DependencyTree& tree, std::span<const WrittenToken> written,
                                        std::span<const std::string> new_tokens);

/// The running text.
[[nodiscard]] std::string written_text(std::span<const WrittenToken> written);

}  // namespace graft

#ifndef GRAFT_COMPILED
#include "graft/tree/detail/written_tokens_definitions.hpp"
#endif
