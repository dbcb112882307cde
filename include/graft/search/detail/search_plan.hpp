// A look at the whole forest before it is searched. It sorts the edges by stage, and runs inside-outside over
// the estimate of each edge's best rule, which ignores feature states. That gives each node an outside
// estimate: what the rest of the sentence adds to the best derivation through the node.
#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "graft/graph/inside_outside.hpp"
#include "graft/search/detail/scores.hpp"
#include "graft/search/forest_shape.hpp"

namespace graft::detail {

class SearchPlan {
 public:
  struct StageSpan {
    std::span<const NodeId> nodes;
    std::span<const EdgeId> edges;
  };

  /// `estimates` has a number for each edge, which is `impossible` if all its rules are refused.
  void make(const ForestShape& forest, std::span<const double> estimates);

  /// The stages are in the order in which they must be searched.
  std::span<const StageSpan> stages() const { return stages_; }
  /// Reorders the stages into layers, in each of which no stage needs another, and returns those layers.
  std::vector<std::span<const StageSpan>> sort_into_layers(const ForestShape& forest);
  /// Whether the rules that are not refused make any whole derivation.
  bool has_derivation() const { return best_ != impossible; }
  /// The result is `impossible` for a node that no whole derivation uses.
  double outside(NodeId node) const { return sums_.outside(node); }

  /// Returns how far the best derivation through any node of the stage is under the best of all.
  double loss(const StageSpan& stage) const {
    double least = -impossible;
    for (const NodeId node : stage.nodes) least = std::min(least, best_ - sums_.inside(node) - outside(node));
    return least;
  }

  /// The result is no_id if the best derivation does not use the node.
  EdgeId edge_in_best_derivation(NodeId node) const { return best_derivation_[node]; }

 private:
  class EstimatedForest;

  void sort_by_stage(const ForestShape& forest);
  void trace_best_derivation(const EstimatedForest& graph, NodeId root);

  std::vector<NodeId> nodes_;
  /// The edges are grouped by head, in the order of `nodes_`. `incoming_` has the group of each node.
  std::vector<EdgeId> edges_;
  std::vector<std::span<EdgeId>> incoming_;
  std::vector<std::uint32_t> edge_counts_;
  std::vector<StageSpan> stages_;
  InsideOutside<ViterbiSemiring> sums_;
  std::vector<EdgeId> best_derivation_;
  double best_ = impossible;
};

}  // namespace graft::detail

#ifndef GRAFT_COMPILED
#include "graft/search/detail/search_plan_definitions.hpp"
#endif
