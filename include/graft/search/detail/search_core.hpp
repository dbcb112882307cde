// The part of a beam search that knows neither the rule type nor the features: the plan, each node's list of
// hypotheses, and the queue of cells.
#pragma once

#include <algorithm>
#include <cmath>
#include <span>
#include <vector>

#include "graft/core/id_map.hpp"
#include "graft/search/detail/cell_queue.hpp"
#include "graft/search/detail/forest_places.hpp"
#include "graft/search/detail/pop_budget.hpp"
#include "graft/search/detail/repeat_filter.hpp"
#include "graft/search/detail/search_plan.hpp"
#include "graft/search/detail/search_result.hpp"

namespace graft::detail {

/// What the searches before this one gave each edge of the forest that they left.
struct EarlierPasses {
  std::span<const double> edge_weights;
  std::function<void(EdgeId, ValueSink)> add_values;
  /// A list needs the poorer cells too, however exact the estimates are.
  bool fills_list = false;
  /// After this many pops of a stage, a cell that only spells a string again is passed over, and not counted.
  std::size_t free_pops = SIZE_MAX;
};

class SearchCore {
 protected:
  /// Which hypotheses a stage keeps: its best, or the best for each state of the features that refuse.
  enum class Coverage { beam, refusers };

  /// A node's hypotheses, best first.
  struct List {
    HypothesisId first = 0;
    HypothesisId end = 0;
    double heuristic = impossible;
  };
  /// A cell of an edge's cube, not yet scored: a rank in the bundle, and a hypothesis for each tail.
  struct Cell {
    /// From the rule's and the tails' estimates, corrected by what the cells on the way here scored.
    float priority;
    /// A corner has its edge's id, until it is popped and its cube is opened.
    std::uint32_t cube;
    std::uint32_t rule_rank;
    /// Where the tails start that it has, but for the next hypothesis in `dimension`; no_id for the corner.
    std::uint32_t parent_tails;
    /// 0 is the rule. Successors advance only this dimension or later ones, so each cell is reached once.
    std::uint32_t dimension;
  };

  /// The share of a cell's error that its successors inherit.
  static constexpr double trust = 0.1;

  const ForestShape& shape() const { return places_.forest(); }
  bool has_translation() const { return graph_.hypothesis(graph_.goal()).first_arc != no_id; }
  double earlier_weight(EdgeId edge) const { return earlier_ == nullptr ? 0 : earlier_->edge_weights[edge]; }

  void restart(const SearchOptions& options, Coverage coverage);

  /// Returns its loss, which is the least of its nodes'.
  double open_stage(const SearchPlan::StageSpan& stage);

  /// Priorities count from the best corner's, which is returned, so that the queue is finest there.
  double queue_corners(std::span<const EdgeId> edges);

  /// The edge that a node must have for the sentence to get a translation, if the beam left it none.
  EdgeId missing_edge(NodeId node) const;

  /// Whether a variable beam keeps the edge from the next hypothesis of its tail.
  bool is_last_in_view(EdgeId edge, std::uint32_t tail, std::span<const HypothesisId> tails) const;

  [[gnu::always_inline]] double error_of(const Cell& cell, double worth, double origin) {
    // Priorities are floats, so a relative error under this is no fault of the estimates.
    constexpr double rounding = 1e-4;
    const double error = worth - cell.priority;
    if (counts_errors_ && std::abs(error) > rounding * (std::abs(origin) + std::abs(worth)))
      budget_.observe(error);
    return error;
  }

  /// Whether the stage had no hypothesis yet of this node and this state of the refusers.
  bool covers_anew(NodeId node, std::uint64_t refusers_hash);
  [[noreturn]] static void throw_too_many_refusals();

  /// A node's hypotheses come together, best first. Returns how far this one is under the one before it.
  float add_hypothesis(const SearchGraph::Hypothesis& hypothesis, double worth) {
    List& list = lists_[hypothesis.node];
    float drop = no_next;
    if (list.heuristic == impossible) {
      list.first = static_cast<HypothesisId>(graph_.node_count());
      list.heuristic = worth - plan_.outside(hypothesis.node);
    } else {
      drop = static_cast<float>(last_worth_ - worth);
    }
    last_worth_ = worth;
    if (skips_repeats_) repeats_.keep(hypothesis.first_arc);
    graph_.add_hypothesis(hypothesis);
    list.end = static_cast<HypothesisId>(graph_.node_count());
    return drop;
  }

  static constexpr std::size_t most_exhaustive_arcs = 20'000'000;

  const EarlierPasses* earlier_ = nullptr;
  ForestPlaces places_;
  SearchOptions options_;
  Coverage coverage_ = Coverage::beam;
  bool skips_repeats_ = false;
  /// By edge: its best rule's score and estimate.
  std::vector<double> estimates_;
  SearchPlan plan_;
  PopBudget budget_;
  std::size_t pops_ = 0;
  RepeatFilter repeats_;
  CellQueue<Cell> queue_;
  SearchGraph graph_;
  std::vector<List> lists_;

 private:
  bool counts_errors_ = true;
  IdMap<bool> covered_;
  std::vector<double> corners_;
  double last_worth_ = 0;
};

}  // namespace graft::detail

#ifndef GRAFT_COMPILED
#include "graft/search/detail/search_core_definitions.hpp"
#endif
