// The numbers on a treelet rule. Those of every rule come first, since a rule stores only as many as it
// needs.
#pragma once

#include <array>
#include <string>
#include <vector>

#include "graft/dependency/table.hpp"

namespace graft::dependency {

struct Columns {
  enum Column { precedence, inside, treelets, wildcards, deletions, unknown, pair_scores };
  /// Columns from here on are for a system that builds on this one to name and fill.
  static constexpr std::size_t arranger_scores = pair_scores + PairScores::names.size();
  static constexpr std::size_t count = arranger_scores + 7;

  /// From `treelets` on.
  static std::vector<std::string> names() {
    std::vector<std::string> all{"treelets", "wildcards", "deletions", "unknown"};
    all.insert(all.end(), PairScores::names.begin(), PairScores::names.end());
    return all;
  }

  std::array<float, count> values{};
};

}  // namespace graft::dependency
