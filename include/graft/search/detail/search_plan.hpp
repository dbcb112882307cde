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

  template <Rule R, std::invocable<EdgeId> EdgeEstimate>
  void make(const Forest<R>& forest, const EdgeEstimate& estimate) {
    order(forest);
    nodes_.assign(forest.node_count(), {});
    edge_inside_.resize(forest.edge_count());
    for (const EdgeId edge : edges_) {
      double inside = estimate(edge);
      for (const NodeId tail : forest.tails(edge)) inside += nodes_[tail].inside;
      edge_inside_[edge] = inside;
      Node& head = nodes_[forest.edge(edge).head];
      if (inside > head.inside) head = {.inside = inside, .best_edge = edge};
    }
    Node& root = nodes_[forest.root()];
    root.outside = 0;
    root.on_best_path = true;
    best_ = root.inside;
    for (std::size_t i = edges_.size(); i-- > 0;) {
      const EdgeId edge = edges_[i];
      const Node& head = nodes_[forest.edge(edge).head];
      const double total = head.outside + edge_inside_[edge];
      if (total == impossible) continue;
      for (const NodeId id : forest.tails(edge)) {
        Node& tail = nodes_[id];
        tail.outside = std::max(tail.outside, total - tail.inside);
        tail.on_best_path |= head.on_best_path && head.best_edge == edge;
      }
    }
  }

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

  template <Rule R>
  void order(const Forest<R>& forest) {
    const auto stage_of = [&](NodeId node) { return forest.stage(node); };
    node_order_.resize(forest.node_count());
    std::iota(node_order_.begin(), node_order_.end(), 0);
    if (!std::ranges::is_sorted(node_order_, {}, stage_of))
      graft::detail::stable_sort(node_order_, std::less(), stage_of);

    next_slot_.assign(forest.node_count(), 0);
    for (EdgeId edge = 0; edge < forest.edge_count(); ++edge) ++next_slot_[forest.edge(edge).head];
    edges_.resize(forest.edge_count());
    stages_.clear();
    std::uint32_t placed = 0;
    for (std::size_t first = 0, last = 0; first < node_order_.size(); first = last) {
      const std::uint32_t first_edge = placed;
      for (; last < node_order_.size() && stage_of(node_order_[last]) == stage_of(node_order_[first]);
           ++last) {
        placed += std::exchange(next_slot_[node_order_[last]], placed);
      }
      stages_.push_back({std::span(node_order_).subspan(first, last - first),
                         std::span(edges_).subspan(first_edge, placed - first_edge)});
    }
    for (EdgeId edge = 0; edge < forest.edge_count(); ++edge)
      edges_[next_slot_[forest.edge(edge).head]++] = edge;
  }

  std::vector<NodeId> node_order_;
  std::vector<EdgeId> edges_;
  std::vector<StageSpan> stages_;
  std::vector<std::uint32_t> next_slot_;
  std::vector<Node> nodes_;
  std::vector<double> edge_inside_;
  double best_ = impossible;
};

}  // namespace graft::detail
