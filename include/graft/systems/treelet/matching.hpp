// Finds the treelet pairs rooted at a node, and prunes them (Quirk, Menezes and Cherry 2005, section 3.2).
#pragma once

#include <algorithm>
#include <cmath>
#include <tuple>
#include <vector>

#include "graft/core/settings.hpp"
#include "graft/systems/treelet/table.hpp"

namespace graft::treelet {

struct PruningOptions {
  double min_probability = 0;
  double ratio = 0.002;
  std::size_t per_source = 12;
  std::size_t top_k = 100;

  void describe(SettingList& list) {
    list.number("min-probability", min_probability, 0, 1, "drop treelet pairs less probable than this");
    list.number("ratio", ratio, 0, 1,
                "drop pairs under this share of the probability of their source's best");
    list.number("per-source", per_source, 1, 1'000'000, "most pairs for one source treelet");
    list.number("top-k", top_k, 1, 1'000'000, "most pairs at a node: the largest, then the likeliest");
  }
};

namespace detail {

struct Match {
  Subgraph source;
  const TreeletPair* pair;
};

/// The best pair of the node's word alone survives any pruning, so that every node stays translatable.
inline std::vector<Match> find_matches(const TreeletTable& table, const SourceTree& tree, std::uint32_t root,
                                       const PruningOptions& options) {
  std::vector<Match> matches;
  const auto direct = [](const TreeletPair& pair) { return pair.scores.values[PairScores::direct]; };
  const TreeletPair* essential = nullptr;
  table.match(tree, root, [&](const Subgraph& subgraph, std::uint32_t source) {
    const auto pairs = table.pairs(source);
    if (pairs.empty()) return;
    if (subgraph.size == 1) essential = pairs.data();
    const double least =
        std::max(std::log(options.min_probability), direct(pairs[0]) + std::log(options.ratio));
    for (const TreeletPair& pair : pairs.first(std::min(pairs.size(), options.per_source))) {
      if (direct(pair) >= least || &pair == essential) matches.push_back({subgraph, &pair});
    }
  });
  if (matches.size() > options.top_k) {
    std::ranges::stable_sort(matches, std::greater(), [&](const Match& match) {
      return std::tuple(match.pair == essential, match.source.word_count(), direct(*match.pair),
                        match.pair->scores.values[PairScores::model1]);
    });
    matches.resize(options.top_k + (essential != nullptr ? 1 : 0));
  }
  return matches;
}

}  // namespace detail
}  // namespace graft::treelet
