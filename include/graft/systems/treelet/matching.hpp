// Finds the treelet pairs rooted at a node, and prunes them (Quirk, Menezes and Cherry 2005, section 3.2).
#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <limits>
#include <tuple>
#include <vector>

#include "graft/align/context_lexicon.hpp"
#include "graft/core/settings.hpp"
#include "graft/core/stable_sort.hpp"
#include "graft/systems/treelet/table.hpp"

namespace graft::treelet {

struct PruningOptions {
  double min_probability = 0;
  double ratio = 0.001;
  float margin = 7;
  std::size_t top_k = 100;

  /// Keeps every pair in the table.
  static PruningOptions none() { return {0, 0, std::numeric_limits<float>::infinity(), 1'000'000}; }

  void describe(SettingList& list) {
    list.number("min-probability", min_probability, 0, 1, "drop treelet pairs less probable than this");
    list.number("ratio", ratio, 0, 1,
                "drop pairs under this share of the probability of their source's best");
    list.number("margin", margin, 0, std::numeric_limits<float>::infinity(),
                "drop pairs this much less plausible, in context, than their source's best");
    list.number("top-k", top_k, 1, 1'000'000, "most pairs at a node: the largest, then the likeliest");
  }
};

namespace detail {

struct ContextScores {
  float linked = 0;
  /// Of unlinked words, each as a translation of its head's source word.
  float unlinked = 0;
};

struct Match {
  Subgraph source;
  const TreeletPair* pair;
  ContextScores context;

  float score(PairScores::Column column) const { return pair->scores.values[column]; }
  /// In about the proportions that tuning finds. It is fixed, so that a forest does not depend on the
  /// weights.
  float plausibility() const {
    return score(PairScores::direct) + context.linked + 0.5F * context.unlinked +
           0.7F * score(PairScores::inverse) + 0.3F * score(PairScores::model1_inverse);
  }
};

inline ContextScores context_scores(ContextLexicon::Sentence& context, const Subgraph& source,
                                    const TargetSide& target) {
  ContextScores scores;
  const auto sum = [&](unsigned links, WordId word) {
    float odds = 0;
    for (links &= (1U << source.size) - 1; links != 0; links &= links - 1)
      odds += context.log_odds(source.nodes[std::countr_zero(links)], word);
    return odds;
  };
  for (std::size_t word = 0; word < std::min(target.words.size(), target.nodes.size()); ++word) {
    const TargetNode node = target.nodes[word];
    scores.linked += sum(node.links, target.words[word]);
    if (node.links != 0 || node.parent >= target.nodes.size()) continue;
    const unsigned above = target.nodes[node.parent].links;
    scores.unlinked += sum(above & -above, target.words[word]);
  }
  return scores;
}

/// One pair for the node's word alone survives any pruning, so that every node stays translatable.
inline std::vector<Match> find_matches(const TreeletTable& table, const SourceTree& tree, std::uint32_t root,
                                       ContextLexicon::Sentence& context, const PruningOptions& options) {
  std::vector<Match> matches;
  std::vector<Match> rivals;
  const TreeletPair* essential = nullptr;
  table.match(tree, root, [&](const Subgraph& subgraph, std::uint32_t source) {
    const auto pairs = table.pairs(source);
    if (pairs.empty()) return;
    const auto direct = [](const TreeletPair& pair) { return pair.scores.values[PairScores::direct]; };
    const double least =
        std::max(std::log(options.min_probability), direct(pairs[0]) + std::log(options.ratio));
    rivals.clear();
    for (const TreeletPair& pair : pairs) {
      if (!(direct(pair) >= least) && (subgraph.size > 1 || !rivals.empty())) break;
      rivals.push_back({subgraph, &pair, context_scores(context, subgraph, table.target(pair))});
    }
    if (rivals.empty()) return;
    const Match& best = *std::ranges::max_element(rivals, {}, &Match::plausibility);
    if (subgraph.size == 1) essential = best.pair;
    for (const Match& match : rivals) {
      if (&match == &best || match.plausibility() >= best.plausibility() - options.margin)
        matches.push_back(match);
    }
  });
  if (matches.size() > options.top_k) {
    graft::detail::stable_sort(matches, std::greater(), [](const Match& match) {
      return std::tuple(match.source.word_count(), match.score(PairScores::direct),
                        match.score(PairScores::model1));
    });
    const auto dropped = matches.begin() + static_cast<std::ptrdiff_t>(options.top_k);
    matches.erase(
        std::remove_if(dropped, matches.end(), [&](const Match& match) { return match.pair != essential; }),
        matches.end());
  }
  return matches;
}

}  // namespace detail
}  // namespace graft::treelet
