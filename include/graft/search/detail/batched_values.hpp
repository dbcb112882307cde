// The dense values that the features which score batches give to the arcs of some translations. The search
// keeps only weighted sums, so those arcs are scored again, and here they share their batches.
#pragma once

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <span>
#include <vector>

#include "graft/core/id_map.hpp"
#include "graft/search/detail/cell_scorer.hpp"
#include "graft/search/forest.hpp"
#include "graft/search/scoring_steps.hpp"

namespace graft::detail {

/// Cuts `total` items into the fewest batches of at most `most`, which are then of nearly one size. It calls
/// `visit(first, count)` for each.
template <std::invocable<std::size_t, std::size_t> Visit>
void for_each_batch(std::size_t total, std::size_t most, const Visit& visit) {
  for (std::size_t first = 0, left = (total + most - 1) / most; left > 0; --left) {
    const std::size_t count = (total - first) / left;
    visit(first, count);
    first += count;
  }
}

class BatchedValues {
 public:
  void clear() { rows_.clear(); }

  /// `states` has the state of each hypothesis of the graph. An arc into the goal gets the values of all
  /// features.
  template <Rule R, AnyFeatureSet Features>
  void score(Features& features, const SearchGraph& graph, std::span<const ArcId> arcs,
             const Forest<R>& forest, ForestPlaces& places,
             std::span<const typename Features::State> states) {
    using State = typename Features::State;
    std::vector<ArcId> ordered;
    std::vector<typename Features::template Pending<R>> pending;
    for (const ArcId id : arcs) {
      const SearchGraph::Arc& arc = graph.arc(id);
      if (arc.edge == no_id) continue;
      ordered.push_back(id);
      pending.push_back({&forest.rule(arc.rule), Place(places, arc.edge), 0});
    }
    std::vector<const State*> finished;
    for (const ArcId id : arcs) {
      if (graph.arc(id).edge != no_id) continue;
      ordered.push_back(id);
      finished.push_back(&states[graph.tails(id)[0]]);
    }
    open_rows(ordered, features.names().size());

    for_each_batch(pending.size(), CellScorer::batch_size, [&](std::size_t first, std::size_t count) {
      const auto batch = std::span(pending).subspan(first, count);
      const auto tail_state = [&](std::size_t n, std::size_t i) -> const State& {
        return states[graph.tails(ordered[first + n])[i]];
      };
      features.template score_batch<false>(batch, tail_state, row(first), row_size_);
      features.template score_batch<true>(batch, tail_state, row(first), row_size_);
    });
    std::vector<double> totals(CellScorer::batch_size);
    for_each_batch(finished.size(), CellScorer::batch_size, [&](std::size_t first, std::size_t count) {
      features.finish_batch(std::span<const State* const>(finished).subspan(first, count),
                            std::span(totals).first(count), row(pending.size() + first), row_size_);
    });
  }

  /// Returns false, and adds nothing, if the arc was not among those that were scored last.
  bool add_to(ArcId arc, ValueSink out) {
    const std::size_t* number = rows_.find(arc);
    if (number == nullptr) return false;
    for (std::size_t i = 0; out.dense != nullptr && i < row_size_; ++i) out.dense[i] += row(*number)[i];
    return true;
  }

 private:
  void open_rows(std::span<const ArcId> arcs, std::size_t row_size) {
    rows_.clear();
    for (std::size_t number = 0; number < arcs.size(); ++number) rows_[arcs[number]] = number;
    row_size_ = row_size;
    values_.assign(arcs.size() * row_size, 0);
  }
  double* row(std::size_t number) { return values_.data() + number * row_size_; }

  IdMap<std::size_t> rows_;
  std::size_t row_size_ = 0;
  std::vector<double> values_;
};

}  // namespace graft::detail
