// What is done to a ParseForest before rules are matched against it.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "graft/tree/binarise.hpp"
#include "graft/tree/parse_forest.hpp"
#include "graft/tree/transform.hpp"

namespace graft {

/// A tree of a forest, as ParseForest::derivation() gives it.
struct ForestTree {
  std::vector<std::uint32_t> edges;
  double score = 0;
};

/// Returns the `count` best trees, best first, and then for each edge that none so far has, the best tree
/// with that edge. Throws LimitError if that takes over 5,000 more.
[[nodiscard]] std::vector<ForestTree> likely_trees(const ParseForest& forest, std::size_t count);

/// Packs the phrase views of a dependency forest's likely_trees(). A forest of phrases stays as it is.
[[nodiscard]] ParseForest phrase_view(const ParseForest& forest, std::size_t count);

/// Packs the transformed likely_trees() of a dependency forest. A forest of phrases stays as it is.
[[nodiscard]] ParseForest transformed(ParseForest forest, const TreeTransform& transform, std::size_t count);

/// Returns the forest of the binarised trees, each with its score. Throws UsageError for dependency trees.
[[nodiscard]] ParseForest binarise(const ParseForest& forest, Binarisation direction);

}  // namespace graft

#ifndef GRAFT_COMPILED
#include "graft/parse/detail/forest_views_definitions.hpp"
#endif
