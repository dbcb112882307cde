// Scores an arc of a search graph a second time, to get its feature values. The search itself keeps only
// their weighted sum.
#pragma once

#include <cmath>
#include <functional>
#include <span>

#include "graft/search/detail/rule_checks.hpp"
#include "graft/search/scoring_steps.hpp"

namespace graft::detail {

struct FreshScores {
  /// The part that comes from the features that need only the rule.
  double rule_alone;
  double total;
};

/// Scores one application of a rule with all features, given the states of its tails, and adds the values to
/// `out`. Without `with_batches` it leaves out the features that score batches.
template <Rule R, AnyFeatureSet Features, std::invocable<std::size_t> TailState>
FreshScores score_afresh(Features& features, const R& rule, const Place& place, const TailState& tail_state,
                         Arena& scratch, ValueSink out, bool with_batches) {
  typename Features::template Prepared<R> prepared;
  scratch.clear();
  const double rule_alone = features.prepare(rule, scratch, prepared, out);
  typename Features::template Pending<R> item{&rule, place, rule_alone};
  if constexpr (Features::template reads_input<R>)
    item.score += features.prepare_at(place, rule, scratch, prepared, out);
  item.score += features.apply(rule, prepared, place.arity(), tail_state, item.state, out, &place);
  if (!with_batches) return {rule_alone, item.score};
  const auto of_item = [&](std::size_t, std::size_t tail) -> const auto& { return tail_state(tail); };
  if constexpr (Features::template scores_batches<R, false>)
    features.template score_batch<false>(std::span(&item, 1), of_item, out);
  if constexpr (Features::template scores_batches<R, true>)
    features.template score_batch<true>(std::span(&item, 1), of_item, out);
  return {rule_alone, item.score};
}

/// Throws UsageError if the two scores differ, as they do when the search has remembered a score that no
/// longer holds.
template <Rule R>
void require_same_score(const ForestShape& forest, const R& rule, double in_search, double afresh) {
  if (!(std::abs(in_search - afresh) <= 1e-4 * (1 + std::abs(in_search))))
    throw_changed_score(forest, target_of(rule), in_search, afresh);
}

}  // namespace graft::detail
