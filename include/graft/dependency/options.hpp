// How hard treelet pairs and their orderings are pruned.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <limits>
#include "graft/core/settings.hpp"

namespace graft::dependency {

/// Which pairs `top_k` keeps: the paper's largest, then likeliest, or those with the most gain. A pair's gain
/// is its static score less that of the best pair for each of its words alone.
enum class TopBy { size, gain };

/// Which of the pairs that match at a node are kept.
struct PruningOptions {
  double min_probability = 0;
  double ratio = 0.001;
  float margin = 7;
  std::size_t top_k = 100;
  TopBy top_by = TopBy::size;
  float tightening = 0;
  float wildcard_gain = -std::numeric_limits<float>::infinity();

  /// Keeps every pair in the table.
  static PruningOptions none() { return {0, 0, std::numeric_limits<float>::infinity(), 1'000'000}; }

  /// Returns the limits for the parts of a forest that its best tree lacks, which are many and seldom win.
  [[nodiscard]] PruningOptions for_rival_parses() const {
    PruningOptions narrow = *this;
    narrow.top_by = TopBy::gain;
    narrow.top_k = std::max(top_k / 6, std::min<std::size_t>(top_k, 10));
    return narrow;
  }

  void describe(SettingList& list) {
    list.number("min-probability", min_probability, 0, 1, "drop treelet pairs less probable than this");
    list.number("ratio", ratio, 0, 1,
                "drop pairs under this share of the probability of their source's best");
    list.number("margin", margin, 0, std::numeric_limits<float>::infinity(),
                "drop pairs whose static score is this much under their source's best");
    list.number("tightening", tightening, 0, 100,
                "take this off the margin and the log ratio for sources of several nodes");
    list.number("top-k", top_k, 1, 1'000'000, "most pairs at a node");
    list.choice("top-by", top_by, {"size", "gain"},
                "which those are: the largest, or those of most gain over their words alone");
    list.number("wildcard-gain", wildcard_gain, -std::numeric_limits<float>::infinity(),
                std::numeric_limits<float>::infinity(),
                "drop wildcard pairs with less gain than this over their words alone");
    if (ratio == 0 && margin == std::numeric_limits<float>::infinity())
      list.no_effect({"tightening"}, "with --ratio 0 and --margin inf");
  }
};

/// Which orders of a head's uncovered children enter the forest: all within limits, the best, or the
/// source's.
enum class Ordering { exhaustive, greedy, monotone };

/// What chooses those orders. By the paper's order model, `exhaustive` has every one while the budget lasts,
/// and `greedy` has one for each number of children on the left.
enum class OrderGuide { precedence, order_model };

/// How far the orders of each head are explored.
struct OrderingOptions {
  Ordering strategy = Ordering::exhaustive;
  float threshold = 3;
  std::size_t width = 8;
  std::size_t budget = 50'000;
  OrderGuide guide = OrderGuide::precedence;

  /// Every ordering. Only for heads with few children.
  static OrderingOptions unpruned() {
    return {Ordering::exhaustive, std::numeric_limits<float>::infinity(), SIZE_MAX, SIZE_MAX};
  }

  /// See PruningOptions::for_rival_parses().
  [[nodiscard]] OrderingOptions for_rival_parses() const {
    return {strategy, threshold * 0.75F, std::max(width / 8, std::min<std::size_t>(width, 2)), budget, guide};
  }

  void describe(SettingList& list) {
    list.choice("ordering", strategy, {"exhaustive", "greedy", "monotone"},
                "how uncovered children are placed");
    list.choice("order-guide", guide, {"precedence", "order-model"},
                "what chooses the orderings to score: graft's precedence model, or the paper's order model");
    list.number("order-threshold", threshold, 0, std::numeric_limits<float>::infinity(),
                "skip orderings whose log odds are this much under the best");
    list.number("order-width", width, 0, SIZE_MAX, "most extra subsets of one size that a head explores");
    list.number("order-budget", budget, 0, SIZE_MAX, "placements in a sentence before ordering turns greedy");
    if (strategy != Ordering::exhaustive)
      list.no_effect({"order-threshold"}, "without --ordering exhaustive");
    if (strategy == Ordering::monotone) {
      list.no_effect({"order-guide"}, "with --ordering monotone");
    } else if (guide == OrderGuide::order_model) {
      list.no_effect({"order-threshold", "order-width"}, "with --order-guide order-model");
      if (strategy == Ordering::greedy)
        list.no_effect({"order-budget"}, "with --ordering greedy and --order-guide order-model");
    }
  }
};

}  // namespace graft::dependency

namespace graft::treelet {
using dependency::OrderGuide;
using dependency::Ordering;
using dependency::OrderingOptions;
using dependency::PruningOptions;
using dependency::TopBy;
}  // namespace graft::treelet
