// The geometry of cube pruning. Each edge of the forest is a cube. Dimension 0 runs over the rules of its
// bundle and dimension i over the hypotheses of its i-th tail, each sorted best first. This class names the
// cells, finds their neighbours, and has them scored. Every cell that is scored becomes an arc of the search
// graph.
#pragma once

#include <concepts>
#include <cstdint>
#include <span>
#include <vector>

#include "graft/search/detail/cell_scorer.hpp"
#include "graft/search/detail/hypothesis_lists.hpp"
#include "graft/search/detail/search_plan.hpp"
#include "graft/search/options.hpp"

namespace graft::detail {

/// A cell has a fixed size whatever its arity, because it refers to the tails of the cell that it succeeds.
struct CubeCell {
  EdgeId edge;
  std::uint32_t rule_rank = 0;
  /// Where the tails of its predecessor start in SearchGraph::all_tails(); no_id for the corner of the cube.
  std::uint32_t predecessor_tails = no_id;
  /// The dimension in which it is one step further than its predecessor.
  std::uint32_t dimension = 0;
  /// Its estimated merit, relative to that of the stage's best corner. Only EstimatedCandidates set this.
  float estimated_merit = 0;
};

struct ScoredCell {
  CubeCell cell;
  CellStatus status;
  ArcId arc;
  float rule_drop;
  // The rest has a meaning only if the status is `scored`.
  NodeId head;
  ItemId item;
  /// The score of the whole partial translation, and an estimate of what the rest of the sentence adds to it.
  double inside;
  double outside;

  double merit() const { return inside + outside; }
};

class Cubes {
 public:
  /// All the arguments must outlive this object.
  Cubes(const ForestShape& forest, const SearchOptions& options, const SearchPlan& plan,
        const HypothesisLists& lists, CellScorer& scorer, SearchGraph& graph)
      : forest_(forest),
        options_(options),
        plan_(plan),
        lists_(lists),
        scorer_(scorer),
        graph_(graph),
        edge_estimates_(scorer.edge_estimates()) {}

  /// Estimates the merit of the edge's best rule over the best hypothesis of each tail, without scoring it.
  /// The result is `impossible` if the cube is empty, or if no whole derivation can use it.
  double corner_estimate(EdgeId edge) const {
    double merit = plan_.outside(forest_.edge(edge).head) + edge_estimates_[edge];
    for (const NodeId tail : forest_.tails(edge)) merit += lists_[tail].best;
    return merit;
  }

  std::uint32_t arity(const CubeCell& cell) const { return forest_.edge(cell.edge).arity; }

  /// Returns the hypothesis that the cell takes for a tail, numbered from 0.
  [[gnu::always_inline]] HypothesisId tail(const CubeCell& cell, std::uint32_t i) const {
    if (cell.predecessor_tails == no_id) return lists_[forest_.tails(cell.edge)[i]].first;
    return graph_.all_tails()[cell.predecessor_tails + i] + (i + 1 == cell.dimension ? 1 : 0);
  }

  /// A cell that is refused or waiting gets its arc too, since its successors read their tails from there.
  [[gnu::always_inline]] ScoredCell score(const CubeCell& cell) {
    const auto& edge = forest_.edge(cell.edge);
    const std::span<HypothesisId> tails = graph_.open_arc(edge.arity);
    for (std::uint32_t i = 0; i < tails.size(); ++i) tails[i] = tail(cell, i);
    const CellScore score = scorer_.score(cell.edge, cell.rule_rank, tails);
    const ArcId arc = graph_.close_arc(score.weight, cell.edge, score.rule, edge.arity, no_id);
    const ScoredCell scored = with_totals(cell, arc, edge.head, tails, score);
    if (score.status == CellStatus::waiting) [[unlikely]] {
      add_waiting(scored);
    }
    return scored;
  }

  void begin_stage() { waiting_before_stage_ = waiting_count_; }
  bool has_waiting() const { return waiting_count_ > 0; }
  /// Only the cells of the present stage count, since it is only their scores that its pruning lacks.
  bool has_full_batch() const { return waiting_count_ >= waiting_before_stage_ + CellScorer::batch_size; }

  /// Returns the cells that were waiting, each now scored or refused. They are valid until the next score().
  std::span<const ScoredCell> score_waiting() { return waiting_count_ == 0 ? NoCells() : finish_waiting(); }

  /// Calls `visit(successor, drop)` for the cell that is one step further in each dimension from
  /// `first_dimension` on, where there is one. `drop` is how much that step is estimated to lose.
  template <std::invocable<const CubeCell&, float> Visit>
  [[gnu::always_inline]] void for_each_successor(const ScoredCell& from, std::uint32_t first_dimension,
                                                 const Visit& visit) {
    const std::uint32_t tails = graph_.arc(from.arc).first_tail;
    const std::uint32_t arity = graph_.arc(from.arc).arity;
    if (first_dimension == 0 && from.rule_drop != no_next)
      visit(CubeCell{from.cell.edge, from.cell.rule_rank + 1, tails, 0}, from.rule_drop);
    for (std::uint32_t dimension = std::max(first_dimension, 1U); dimension <= arity; ++dimension) {
      const HypothesisId hypothesis = graph_.all_tails()[tails + dimension - 1];
      const float drop = lists_.drop(hypothesis);
      if (drop == no_next || at_variable_beam_limit(from.cell.edge, hypothesis)) continue;
      visit(CubeCell{from.cell.edge, from.cell.rule_rank, tails, dimension}, drop);
    }
  }

 private:
  using NoCells = std::span<const ScoredCell>;

  [[gnu::always_inline]] ScoredCell with_totals(const CubeCell& cell, ArcId arc, NodeId head,
                                                std::span<const HypothesisId> tails,
                                                const CellScore& score) const {
    double inside = score.weight;
    for (const HypothesisId tail : tails) inside += graph_.best_score(tail);
    return {cell, score.status, arc,    score.rule_drop,
            head, score.item,   inside, plan_.outside(head) + score.estimate};
  }

  /// Whether the variable beam of Quirk, Menezes and Cherry (2005) lets the edge see no poorer hypothesis.
  bool at_variable_beam_limit(EdgeId edge, HypothesisId hypothesis) const {
    if (!options_.variable_beam) return false;
    const std::size_t seen = hypothesis + 1 - lists_[graph_.hypothesis(hypothesis).node].first;
    return seen >= options_.beam / forest_.edge(edge).narrowing;
  }

  [[gnu::noinline]] void add_waiting(ScoredCell cell) {
    batch_.resize(waiting_count_++);
    batch_.push_back(cell);
  }

  [[gnu::noinline]] std::span<const ScoredCell> finish_waiting() {
    const std::span<const CellScore> scores = scorer_.score_waiting();
    for (std::size_t i = 0; i < batch_.size(); ++i) {
      ScoredCell& cell = batch_[i];
      graph_.settle_arc(cell.arc, scores[i].weight, no_id);
      cell = with_totals(cell.cell, cell.arc, cell.head, graph_.tails(cell.arc), scores[i]);
    }
    waiting_count_ = waiting_before_stage_ = 0;
    return batch_;
  }

  const ForestShape& forest_;
  const SearchOptions& options_;
  const SearchPlan& plan_;
  const HypothesisLists& lists_;
  CellScorer& scorer_;
  SearchGraph& graph_;
  std::span<const double> edge_estimates_;
  /// The cells that are waiting, or, while none is, those that waited last.
  std::vector<ScoredCell> batch_;
  std::size_t waiting_count_ = 0;
  std::size_t waiting_before_stage_ = 0;
};

}  // namespace graft::detail
