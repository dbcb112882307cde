// A dependency tree with its words and labels as integers, as the treelet models read it.
#pragma once

#include <algorithm>
#include <concepts>
#include <cstdint>
#include <vector>

#include "graft/core/vocabulary.hpp"
#include "graft/tree/dependency_tree.hpp"

namespace graft::dependency {

/// A word or label that training never saw is no_id.
struct SourceWord {
  WordId word = no_id;
  WordId tag = no_id;
  WordId relation = no_id;
  /// Among its head's children: -1 is the nearest on the left, +1 on the right, and 0 the root.
  std::int32_t place = 0;
};

class SourceTree {
 public:
  /// `id_of` numbers words and labels. The tree must outlive this object.
  template <std::invocable<std::string_view> IdOf>
  SourceTree(const DependencyTree& tree, const IdOf& id_of) : tree_(&tree), words_(tree.size()) {
    for (std::uint32_t node = 0; node < tree.size(); ++node) {
      words_[node].word = id_of(tree.word(node));
      words_[node].tag = id_of(tree.label(node));
      words_[node].relation = id_of(tree.relation(node));
      const auto children = tree.children(node);
      auto place = -static_cast<std::int32_t>(std::ranges::lower_bound(children, node) - children.begin());
      for (const std::uint32_t child : children) {
        if (place == 0) ++place;
        words_[child].place = place++;
      }
    }
  }

  const DependencyTree& shape() const { return *tree_; }
  std::uint32_t size() const { return tree_->size(); }
  std::uint32_t head(std::uint32_t node) const { return tree_->head(node); }
  std::span<const std::uint32_t> children(std::uint32_t node) const { return tree_->children(node); }
  const SourceWord& operator[](std::uint32_t node) const { return words_[node]; }
  const std::vector<SourceWord>& words() const { return words_; }

 private:
  const DependencyTree* tree_;
  std::vector<SourceWord> words_;
};

}  // namespace graft::dependency

namespace graft::treelet {
using dependency::SourceWord;
}  // namespace graft::treelet
