// A pass over the forest that ignores feature states. It orders the edges by stage, and gives each node an
// outside estimate: what the best derivation through it gains from the rest of the sentence.
#pragma once

#include <algorithm>
#include <concepts>
#include <numeric>
#include <span>
#include <vector>

#include "graft/core/detail/stable_sort.hpp"
#include "graft/search/detail/scores.hpp"
#include "graft/search/forest.hpp"

namespace graft::detail {

class SearchPlan {
 public:
  struct StageSpan {
    std::span<const NodeId> nodes;
    std::span<const EdgeId> edges;
  };

  /// `estimates` are by edge.
  void make(const ForestShape& forest, std::span<const double> estimates);

  std::span<const StageSpan> stages() const { return stages_; }
  /// Whether the rules that are left make any whole derivation.
  bool has_derivation() const { return best_ != impossible; }
  /// `impossible` for a node that no whole derivation uses.
  double outside(NodeId node) const { return nodes_[node].outside; }
  /// How far the best derivation through the node is under the best of all.
  double loss(NodeId node) const { return best_ - nodes_[node].inside - nodes_[node].outside; }
  /// The node's edge in the best derivation, or no_id. Searching these guarantees a translation.
  EdgeId safe_edge(NodeId node) const { return nodes_[node].on_best_path ? nodes_[node].best_edge : no_id; }

 private:
  struct Node {
    double inside = impossible;
    double outside = impossible;
    EdgeId best_edge = no_id;
    bool on_best_path = false;
  };

  void order(const ForestShape& forest);

  std::vector<NodeId> node_order_;
  std::vector<EdgeId> edges_;
  std::vector<StageSpan> stages_;
  std::vector<std::uint32_t> next_slot_;
  std::vector<Node> nodes_;
  std::vector<double> edge_inside_;
  double best_ = impossible;
};

}  // namespace graft::detail
