// Estimates the scores of a forest's rules without their tails, as the search does to rank them. An
// Intersection uses these estimates to choose what to keep when it cannot keep everything.
#pragma once

#include <algorithm>
#include <cstdint>
#include <memory>
#include <span>

#include "graft/search/detail/node_relations.hpp"
#include "graft/search/detail/ranked_bundles.hpp"

namespace graft::detail {

template <Rule R, AnyFeatureSet Features>
class RuleEstimates {
 public:
  RuleEstimates(const Forest<R>& forest, const Features& features) : forest_(forest), features_(features) {
    places_.turn_to(forest);
    if (!forest.has_sentence()) features_.require_no_sentence();
    features_.begin(forest.sentence());
    bundles_.rank(forest, features_, places_, false, Ranking{});
  }

  /// Does the work of a RuleEstimator.
  double best_of(EdgeId edge, std::span<const std::uint32_t> rules) const {
    const BundleId bundle = forest_.edge(edge).bundle;
    for (const auto& ranked : bundles_.of(edge, bundle)) {
      if (std::ranges::binary_search(rules, forest_.bundle(bundle).first_rule + ranked.index))
        return ranked.heuristic();
    }
    return impossible;
  }

 private:
  const Forest<R>& forest_;
  Features features_;
  ForestPlaces places_;
  RankedBundles<R, Features> bundles_;
};

/// The result scores the rules only when it is first called, since most intersections never call it. `forest`
/// and `features` must outlive it.
template <Rule R, AnyFeatureSet Features>
RuleEstimator rule_estimator(const Forest<R>& forest, const Features& features) {
  using Estimates = RuleEstimates<R, Features>;
  return [&forest, &features, estimates = std::shared_ptr<const Estimates>()](
             EdgeId edge, std::span<const std::uint32_t> rules) mutable {
    if (!estimates) estimates = std::make_shared<Estimates>(forest, features);
    return estimates->best_of(edge, rules);
  };
}

}  // namespace graft::detail
