// One training pair, with the source tree projected onto the target: what every treelet model learns from.
#pragma once

#include <span>
#include <vector>

#include "graft/dependency/source_tree.hpp"
#include "graft/extract/projection.hpp"

namespace graft::dependency {

struct AlignedTrees {
  const SourceTree& source;
  std::span<const WordId> target;
  Links links;
  Projection projection;
  /// By target word, in sentence order. One more entry holds the children of the dummy root.
  std::vector<std::vector<std::uint32_t>> modifiers;
  /// By target word: its index in its head's modifiers.
  std::vector<std::uint32_t> sibling_index;

  AlignedTrees(const SourceTree& source_tree, std::span<const WordId> target_words, Links word_links,
               Projection projected)
      : source(source_tree),
        target(target_words),
        links(std::move(word_links)),
        projection(std::move(projected)),
        modifiers(target.size() + 1),
        sibling_index(target.size()) {
    for (std::uint32_t word = 0; word < target.size(); ++word) {
      auto& siblings = modifiers[std::min<std::size_t>(projection.heads[word], target.size())];
      sibling_index[word] = static_cast<std::uint32_t>(siblings.size());
      siblings.push_back(word);
    }
  }
};

}  // namespace graft::dependency
