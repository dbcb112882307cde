// The longer functions of search/searched_forest.hpp.
#pragma once

#include "graft/search/searched_forest.hpp"

namespace graft::detail {

GRAFT_DEFINITION BestArcs::BestArcs(const SearchGraph& graph, std::size_t most)
    : graph_(graph), outside_(graph.node_count(), impossible), is_needed_(graph.node_count()) {
  outside_[graph.goal()] = 0;
  std::vector<double> merits;
  for (HypothesisId head = graph.goal() + 1; head-- > 0;) {
    if (outside_[head] == impossible) continue;
    for (const ArcId arc : graph.incoming(head)) {
      const double total = merits.emplace_back(merit(head, arc));
      for (const HypothesisId tail : graph.tails(arc))
        outside_[tail] = std::max(outside_[tail], total - graph.best_score(tail));
    }
  }
  is_whole_ = merits.size() <= most;
  if (!is_whole_) std::ranges::nth_element(merits, merits.begin() + std::ptrdiff_t(most), std::greater());
  choose(is_whole_ ? impossible : merits[most]);
}

GRAFT_DEFINITION double BestArcs::merit(HypothesisId head, ArcId arc) const {
  double total = outside_[head] + graph_.weight(arc);
  for (const HypothesisId tail : graph_.tails(arc)) total += graph_.best_score(tail);
  return total;
}

GRAFT_DEFINITION void BestArcs::choose(double bar) {
  is_needed_[graph_.goal()] = true;
  for (HypothesisId head = graph_.goal() + 1; head-- > 0;) {
    const auto arcs = graph_.incoming(head);
    if (!is_needed_[head] || arcs.empty()) continue;
    const ArcId best = *std::ranges::max_element(arcs, {}, [&](ArcId arc) { return merit(head, arc); });
    for (const ArcId arc : arcs) {
      if (arc != best && merit(head, arc) <= bar) continue;
      chosen_.push_back({head, arc});
      for (const HypothesisId tail : graph_.tails(arc)) is_needed_[tail] = true;
    }
  }
}

}  // namespace graft::detail
