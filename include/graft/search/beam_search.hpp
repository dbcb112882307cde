// Bottom-up beam search with recombination by feature state. It is cube pruning (Chiang 2007), except that a
// cell is scored when it is popped, and its score moves its successors only a little: a poor junction of two
// hypotheses says little about their neighbours. docs/search.md describes it.
//
// One object serves one thread and keeps its memory between sentences. The result depends on the forest, the
// weights and the options alone. Whatever the limits, a forest that has a derivation gets a translation.
#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "graft/search/cell_queue.hpp"
#include "graft/search/feature_set.hpp"
#include "graft/search/forest.hpp"
#include "graft/search/options.hpp"
#include "graft/search/pop_budget.hpp"
#include "graft/search/ranked_bundles.hpp"
#include "graft/search/search_graph.hpp"
#include "graft/search/search_plan.hpp"
#include "graft/search/stage_beam.hpp"

namespace graft {

template <Rule R, FeatureSetFor<R> Features>
class BeamSearch {
 public:
  /// Scores with the weights that `features` has now.
  explicit BeamSearch(Features features) : features_(std::move(features)) {}

  /// The graph is valid until the next run.
  const SearchGraph& run(const Forest<R>& forest, const SearchOptions& options) {
    forest_ = &forest;
    options_ = options;
    budget_ = detail::PopBudget(options);
    graph_.clear();
    beam_.clear();
    hypotheses_.clear();
    lists_.assign(forest.node_count(), {});
    if (forest.node_count() > 0) {
      bundles_.rank(forest, features_);
      plan_.make(forest, [&](EdgeId edge) { return bundles_.promise(forest.edge(edge).bundle); });
      for (const auto& stage : plan_.stages()) search(stage);
    }
    add_goal();
    return graph_;
  }

  const SearchGraph& graph() const { return graph_; }
  const Features& features() const { return features_; }

  /// Adds an arc's feature values to `values`. The forest of the last run must still be alive.
  void add_values(ArcId id, std::span<double> values) {
    const SearchGraph::Arc& arc = graph_.arc(id);
    const auto tails = graph_.tails(id);
    if (arc.edge == no_id) {
      features_.finish(hypotheses_[tails[0]].state, values.data());
      return;
    }
    const R& rule = forest_->rule(arc.rule);
    typename Features::template Prepared<R> prepared;
    State state;
    scratch_.clear();
    features_.prepare(rule, scratch_, prepared, values.data());
    features_.apply(
        rule, prepared, tails.size(),
        [&](std::size_t i) -> const State& { return hypotheses_[tails[i]].state; }, state, values.data());
  }

 private:
  using State = typename Features::State;

  using Beam = detail::StageBeam<Features>;
  using StageSpan = detail::SearchPlan::StageSpan;

  /// The share of a cell's error that its successors inherit.
  static constexpr double trust = 0.1;
  /// Priorities are floats, so a relative error under this is no fault of the estimates.
  static constexpr double rounding = 1e-4;

  struct Hypothesis {
    State state;
    double score;
    /// How far the next hypothesis of its node is under this one, with their estimates.
    float drop;
  };
  /// A node's hypotheses, best first.
  struct List {
    HypothesisId first = 0;
    HypothesisId end = 0;
    double promise = detail::impossible;
  };
  /// A cell of an edge's cube, not yet scored: a rank in the bundle, and a hypothesis for each tail.
  struct Cell {
    /// From the rule's and the tails' estimates, corrected by what the cells on the way here scored.
    float priority;
    EdgeId edge;
    std::uint32_t rule_rank;
    /// The arc whose tails it has, but for the next hypothesis in `dimension`; no_id for the corner.
    ArcId parent;
    /// 0 is the rule. Successors advance only this dimension or later ones, so each cell is reached once.
    std::uint32_t dimension;
  };

  void search(const StageSpan& stage) {
    double stage_loss = -detail::impossible;
    for (const NodeId node : stage.nodes) stage_loss = std::min(stage_loss, plan_.loss(node));
    if (budget_.allows(1, stage_loss)) pop_cells(stage, stage_loss);
    beam_.drain(options_.beam, options_.threshold, [&](const auto& entry) { keep(entry); });
    for (const NodeId node : stage.nodes) {
      if (lists_[node].promise != detail::impossible || plan_.safe_edge(node) == no_id) continue;
      score({0, plan_.safe_edge(node), 0, no_id, 0});
      beam_.drain(1, 0, [&](const auto& entry) { keep(entry); });
    }
  }

  void pop_cells(const StageSpan& stage, double stage_loss) {
    const double origin = queue_corners(stage.edges);
    double best = detail::impossible;
    for (std::size_t pop = 1; !queue_.empty(); ++pop) {
      const Cell cell = queue_.pop();
      if (!budget_.allows(pop, stage_loss - cell.priority)) break;
      const double worth = score(cell) - origin;
      best = std::max(best, worth);
      if (best - std::max<double>(worth, cell.priority) > options_.threshold) break;
      const double error = worth - cell.priority;
      if (std::abs(error) > rounding * (std::abs(origin) + std::abs(worth))) budget_.observe(error);
      queue_successors(cell, static_cast<float>(cell.priority + trust * error));
    }
  }

  /// Priorities count from the best corner's, which is returned, so that the queue is finest there.
  double queue_corners(std::span<const EdgeId> edges) {
    corners_.clear();
    double origin = detail::impossible;
    for (const EdgeId id : edges) {
      const auto& edge = forest_->edge(id);
      double worth = plan_.outside(edge.head) + bundles_.promise(edge.bundle);
      for (const NodeId tail : forest_->tails(id)) worth += lists_[tail].promise;
      corners_.push_back(worth);
      origin = std::max(origin, worth);
    }
    queue_.clear();
    for (std::size_t i = edges.size(); i-- > 0;) {
      if (corners_[i] == detail::impossible) continue;
      const auto priority = static_cast<float>(corners_[i] - origin);
      queue_.push(priority, {priority, edges[i], 0, no_id, 0});
    }
    return origin;
  }

  /// Adds the cell's arc to the graph and its state to the beam. Returns its worth to the whole sentence.
  double score(const Cell& cell) {
    const auto& edge = forest_->edge(cell.edge);
    const std::span<HypothesisId> tails = graph_.open_arc(edge.arity);
    if (cell.parent == no_id) {
      std::ranges::transform(forest_->tails(cell.edge), tails.begin(),
                             [&](NodeId tail) { return lists_[tail].first; });
    } else {
      const auto inherited = graph_.tails(cell.parent);
      for (std::uint32_t i = 0; i < edge.arity; ++i)
        tails[i] = inherited[i] + (i + 1 == cell.dimension ? 1 : 0);
    }
    const auto& ranked = bundles_[edge.bundle][cell.rule_rank];
    const std::uint32_t rule = forest_->bundle(edge.bundle).first_rule + ranked.index;
    State state;
    const double weight =
        ranked.score + features_.apply(
                           forest_->rule(rule), ranked.prepared, edge.arity,
                           [&](std::size_t i) -> const State& { return hypotheses_[tails[i]].state; }, state);
    detail::require_usable(weight);
    double score = weight;
    for (const HypothesisId tail : tails) score += hypotheses_[tail].score;

    auto& entry = beam_.find_or_add(edge.head, state);
    if (entry.first_arc == no_id) {
      // At the root the end of the sentence is known, and beats any guess.
      const double estimate =
          edge.head == forest_->root() ? features_.finish(state) : features_.estimate(state);
      detail::require_usable(estimate);
      entry.outside = plan_.outside(edge.head) + estimate;
    }
    entry.score = std::max(entry.score, score);
    entry.first_arc = graph_.close_arc(weight, cell.edge, rule, edge.arity, entry.first_arc);
    return score + entry.outside;
  }

  /// For the cell that was scored last.
  void queue_successors(const Cell& cell, float priority) {
    const auto arc = static_cast<ArcId>(graph_.arc_count() - 1);
    const auto& edge = forest_->edge(cell.edge);
    const auto queue = [&](float drop, std::uint32_t rule_rank, std::uint32_t dimension) {
      if (drop != detail::no_next)
        queue_.push(priority - drop, {priority - drop, cell.edge, rule_rank, arc, dimension});
    };
    if (cell.dimension == 0) queue(bundles_[edge.bundle][cell.rule_rank].drop, cell.rule_rank + 1, 0);
    const auto tails = graph_.tails(arc);
    for (std::uint32_t i = std::max(cell.dimension, 1U) - 1; i < edge.arity; ++i) {
      if (options_.variable_beam &&
          tails[i] + 1 - lists_[forest_->tails(cell.edge)[i]].first >= options_.beam / edge.narrowing) {
        continue;
      }
      queue(hypotheses_[tails[i]].drop, cell.rule_rank, i + 1);
    }
  }

  /// A node's entries come together, best first.
  void keep(const typename Beam::Entry& entry) {
    List& list = lists_[entry.node];
    if (list.promise == detail::impossible) {
      list.first = static_cast<HypothesisId>(hypotheses_.size());
      list.promise = entry.worth() - plan_.outside(entry.node);
    } else {
      hypotheses_.back().drop = static_cast<float>(last_worth_ - entry.worth());
    }
    last_worth_ = entry.worth();
    hypotheses_.push_back({entry.state, entry.score, detail::no_next});
    graph_.add_hypothesis({entry.score, entry.node, entry.first_arc});
    list.end = static_cast<HypothesisId>(hypotheses_.size());
  }

  void add_goal() {
    SearchGraph::Hypothesis goal{detail::impossible, no_id, no_id};
    const List whole = lists_.empty() ? List{} : lists_[forest_->root()];
    for (HypothesisId id = whole.first; id < whole.end; ++id) {
      const double weight = features_.finish(hypotheses_[id].state);
      graph_.open_arc(1).front() = id;
      goal.first_arc = graph_.close_arc(weight, no_id, no_id, 1, goal.first_arc);
      goal.score = std::max(goal.score, weight + hypotheses_[id].score);
    }
    graph_.add_hypothesis(goal);
  }

  Features features_;
  const Forest<R>* forest_ = nullptr;
  SearchOptions options_;
  detail::RankedBundles<R, Features> bundles_;
  detail::SearchPlan plan_;
  detail::PopBudget budget_;
  detail::CellQueue<Cell> queue_;
  Beam beam_;
  SearchGraph graph_;
  std::vector<Hypothesis> hypotheses_;
  std::vector<List> lists_;
  std::vector<double> corners_;
  double last_worth_ = 0;
  Arena scratch_;
};

}  // namespace graft
