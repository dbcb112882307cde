// A rule with all the scores that it has without its tails, and the sorting of such rules.
#pragma once

#include <cstdint>
#include <span>

#include "graft/core/arena.hpp"
#include "graft/search/detail/best_first.hpp"
#include "graft/search/detail/scores.hpp"

namespace graft::detail {

/// `Prepared` is what the features' prepare() hooks have made of the rule.
template <ArenaData Prepared>
struct RankedRule {
  double score;
  float estimate;
  /// How far the next rule is under this one, counting their estimates.
  float drop;
  /// The rule's position in its bundle.
  std::uint32_t index;
  Prepared prepared;

  double heuristic() const { return score + estimate; }
};

class RuleSorter {
 public:
  /// Sorts the rules in place, sets their drops, and returns those that are not refused.
  template <ArenaData Prepared>
  [[gnu::noinline]] std::span<RankedRule<Prepared>> operator()(std::span<RankedRule<Prepared>> rules) {
    if (rules.size() == 1) {
      rules[0].drop = no_next;
      return rules.first(rules[0].heuristic() == impossible ? 0 : 1);
    }
    const auto keys = order_.open(rules.size());
    for (std::uint32_t i = 0; i < keys.size(); ++i) keys[i] = {rules[i].heuristic(), i, 0};
    const auto sorted = order_.sorted();
    unsorted_.clear();
    const std::span<const RankedRule<Prepared>> before = unsorted_.copy(rules);
    for (std::size_t i = 0; i < sorted.size(); ++i) {
      rules[i] = before[sorted[i].index];
      rules[i].drop =
          i + 1 < sorted.size() ? static_cast<float>(sorted[i].merit - sorted[i + 1].merit) : no_next;
    }
    return rules.first(sorted.size());
  }

 private:
  Arena unsorted_;
  BestFirst order_;
};

}  // namespace graft::detail
