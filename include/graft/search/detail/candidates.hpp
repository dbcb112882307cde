// The queue `cand` of cube pruning and its procedure PUSHSUCC (Huang and Chiang 2007, figure 2), in two forms
// with the same members. They differ in when a cell is scored.
//
// next_loss(best) and last_loss(best) return how far the next cell to be popped and the last cell that was
// popped are under the merit `best`. score_batch() returns the cells that were popped while they were waiting
// for a batch, now with their scores.
#pragma once

#include <algorithm>
#include <cmath>
#include <span>
#include <vector>

#include "graft/core/id_map.hpp"
#include "graft/search/detail/cubes.hpp"
#include "graft/search/effort.hpp"

namespace graft::detail {

/// The published form. A cell is scored when the first of its predecessors is popped, and is queued by its
/// true merit. A refused cell goes to the back of the queue, so that the cells behind it can still be
/// reached.
template <Effort E>
class ScoredCandidates {
 public:
  static void restart() {}

  void push_corners(std::span<const EdgeId> edges, Cubes& cubes) {
    queue_.clear();
    cells_.clear();
    pushed_.clear();
    last_merit_ = -impossible;
    for (const EdgeId edge : edges) {
      if (cubes.corner_estimate(edge) != impossible) cells_.push_back(cubes.score({edge}));
    }
    queue_from(0, cubes);
  }

  bool empty() const { return queue_.empty(); }
  double next_loss(double best) const { return loss(cells_[queue_.top()], best); }
  double last_loss(double best) const { return best - last_merit_; }

  ScoredCell pop(Cubes& /*cubes*/) {
    const ScoredCell& cell = cells_[queue_.top()];
    queue_.pop();
    if (cell.status == CellStatus::scored) last_merit_ = cell.merit();
    return cell;
  }

  void push_successors(const ScoredCell& from, Cubes& cubes, E& /*effort*/) {
    const std::size_t first = cells_.size();
    cubes.for_each_successor(from, 0, [&](const CubeCell& successor, float /*drop*/) {
      if (mark_as_pushed(successor, cubes)) cells_.push_back(cubes.score(successor));
    });
    queue_from(first, cubes);
  }

  /// No cell is waiting when it is popped, since it needs its score to be queued.
  static std::span<const ScoredCell> score_batch(Cubes& /*cubes*/, E& /*effort*/) { return {}; }

 private:
  static double priority(const ScoredCell& cell) {
    return cell.status == CellStatus::scored ? cell.merit() : impossible;
  }
  static double loss(const ScoredCell& cell, double best) {
    return best == impossible ? impossible : best - priority(cell);
  }

  /// Queues the cells from this index on. Those that wait for a batch are scored together first.
  void queue_from(std::size_t first, Cubes& cubes) {
    const std::span<const ScoredCell> batch = cubes.score_waiting();
    std::size_t next = 0;
    for (std::size_t index = first; index < cells_.size(); ++index) {
      if (cells_[index].status == CellStatus::waiting) cells_[index] = batch[next++];
    }
    // Of two cells with equal merit, the queue gives the one pushed last, which should be the earlier.
    for (std::size_t index = cells_.size(); index-- > first;)
      queue_.push(priority(cells_[index]), static_cast<std::uint32_t>(index));
  }

  /// Returns false if the cell was pushed before, by another of its predecessors. If it returns true, the
  /// cell must be the next that is added to `cells_`.
  bool mark_as_pushed(const CubeCell& cell, const Cubes& cubes) {
    const std::uint32_t arity = cubes.arity(cell);
    std::uint64_t key = pack_pair(cell.edge, cell.rule_rank);
    for (std::uint32_t i = 0; i < arity; ++i) key = mix_bits(key) + cubes.tail(cell, i);
    // Should two cells have the same key, the second takes the next key that is free.
    for (key = mix_bits(key) >> 1U;; ++key) {
      const auto [index, is_new] = pushed_.insert(key, static_cast<std::uint32_t>(cells_.size()));
      if (is_new) return true;
      const CubeCell& other = cells_[index].cell;
      bool is_same = other.edge == cell.edge && other.rule_rank == cell.rule_rank;
      for (std::uint32_t i = 0; is_same && i < arity; ++i)
        is_same = cubes.tail(other, i) == cubes.tail(cell, i);
      if (is_same) return false;
    }
  }

  std::vector<ScoredCell> cells_;
  /// The queue and the map hold indices into `cells_`.
  typename E::template Queue<std::uint32_t> queue_;
  IdMap<std::uint32_t> pushed_;
  double last_merit_ = 0;
};

/// A cell is queued by an estimate of its merit, and is scored only if it is popped. The estimate is that of
/// its predecessor, less the drop from one rule or hypothesis to the next, plus a share of the predecessor's
/// error.
template <Effort E>
class EstimatedCandidates {
 public:
  /// A search that threw may have left cells waiting.
  void restart() { waiting_origins_.clear(); }

  void push_corners(std::span<const EdgeId> edges, const Cubes& cubes) {
    corners_.resize(edges.size());
    double origin = impossible;
    for (std::size_t i = 0; i < edges.size(); ++i) {
      corners_[i] = cubes.corner_estimate(edges[i]);
      origin = std::max(origin, corners_[i]);
    }
    origin_ = origin;
    last_merit_ = -impossible;
    queue_.clear();
    // Of two corners with equal estimates, the queue gives the one pushed last, which should be the earlier
    // edge.
    for (std::size_t i = edges.size(); i-- > 0;) {
      if (corners_[i] != impossible) push({edges[i]}, static_cast<float>(corners_[i] - origin));
    }
  }

  bool empty() const { return queue_.empty(); }
  double next_loss(double best) const { return best - origin_ - queue_.top().estimated_merit; }
  double last_loss(double best) const { return best - origin_ - last_merit_; }

  [[gnu::always_inline]] ScoredCell pop(Cubes& cubes) {
    const CubeCell cell = queue_.top();
    queue_.pop();
    const ScoredCell scored = cubes.score(cell);
    if (scored.status == CellStatus::scored) {
      last_merit_ = std::max<double>(cell.estimated_merit, scored.merit() - origin_);
    } else if (scored.status == CellStatus::waiting) {
      last_merit_ = cell.estimated_merit;
      waiting_origins_.push_back(origin_);
    }
    return scored;
  }

  /// A cell advances only in the dimension in which it was reached and in later ones. Each cell then has a
  /// single predecessor, and no set of the cells that have been pushed is needed.
  [[gnu::always_inline]] void push_successors(const ScoredCell& from, Cubes& cubes, E& effort) {
    float merit = from.cell.estimated_merit;
    if (from.status == CellStatus::scored)
      merit = static_cast<float>(merit + effort.inherited_error_share * report_error(from, origin_, effort));
    cubes.for_each_successor(from, from.cell.dimension,
                             [&](const CubeCell& successor, float drop) { push(successor, merit - drop); });
  }

  std::span<const ScoredCell> score_batch(Cubes& cubes, E& effort) {
    const std::span<const ScoredCell> batch = cubes.score_waiting();
    for (std::size_t n = 0; n < batch.size(); ++n) {
      if (batch[n].status == CellStatus::scored) report_error(batch[n], waiting_origins_[n], effort);
    }
    waiting_origins_.clear();
    return batch;
  }

 private:
  [[gnu::always_inline]] void push(CubeCell cell, float estimated_merit) {
    cell.estimated_merit = estimated_merit;
    queue_.push(estimated_merit, cell);
  }

  /// Returns the cell's true merit less its estimated merit, and tells the policy.
  [[gnu::always_inline]] static double report_error(const ScoredCell& scored, double origin, E& effort) {
    // Estimates are floats, so a relative error below this comes from rounding and says nothing about them.
    constexpr double rounding = 1e-4;
    const double merit = scored.merit() - origin;
    const double error = merit - scored.cell.estimated_merit;
    if (std::abs(error) > rounding * (std::abs(origin) + std::abs(merit))) effort.observe_error(error);
    return error;
  }

  typename E::template Queue<CubeCell> queue_;
  std::vector<double> corners_;
  /// The estimated merit of the best corner. The merits in the queue and `last_merit_` are relative to it,
  /// since floats and a BucketQueue are finest near 0.
  double origin_ = 0;
  double last_merit_ = 0;
  /// For each cell that waits for a batch, the origin of its stage.
  std::vector<double> waiting_origins_;
};

}  // namespace graft::detail
