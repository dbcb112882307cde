// The longer functions of search/detail/search_plan.hpp.
#pragma once

#include <numeric>
#include <ranges>

#include "graft/core/detail/stable_sort.hpp"
#include "graft/search/detail/search_plan.hpp"

namespace graft::detail {

/// The forest as a Hypergraph in which the weight of an edge is its estimate.
class SearchPlan::EstimatedForest {
 public:
  EstimatedForest(const ForestShape& forest, std::span<const std::span<EdgeId>> incoming,
                  std::span<const double> estimates)
      : forest_(forest), incoming_(incoming), estimates_(estimates) {}

  std::size_t node_count() const { return forest_.node_count(); }
  std::span<const EdgeId> incoming(NodeId node) const { return incoming_[node]; }
  std::span<const NodeId> tails(EdgeId edge) const { return forest_.tails(edge); }
  double weight(EdgeId edge) const { return estimates_[edge]; }

 private:
  const ForestShape& forest_;
  std::span<const std::span<EdgeId>> incoming_;
  std::span<const double> estimates_;
};

GRAFT_DEFINITION void SearchPlan::make(const ForestShape& forest, std::span<const double> estimates) {
  sort_by_stage(forest);
  best_derivation_.assign(forest.node_count(), no_id);
  best_ = impossible;
  if (forest.node_count() == 0) return;
  const EstimatedForest graph(forest, incoming_, estimates);
  sums_.restart(graph, nodes_, forest.root(), ViterbiSemiring{});
  best_ = sums_.total();
  if (has_derivation()) trace_best_derivation(graph, forest.root());
}

GRAFT_DEFINITION void SearchPlan::sort_by_stage(const ForestShape& forest) {
  const auto stage_of = [&](NodeId node) { return forest.stage(node); };
  nodes_.resize(forest.node_count());
  std::iota(nodes_.begin(), nodes_.end(), 0);
  if (!std::ranges::is_sorted(nodes_, {}, stage_of))
    graft::detail::stable_sort(nodes_, std::less(), stage_of);

  edge_counts_.assign(forest.node_count(), 0);
  for (EdgeId edge = 0; edge < forest.edge_count(); ++edge) ++edge_counts_[forest.edge(edge).head];
  edges_.resize(forest.edge_count());
  incoming_.resize(forest.node_count());
  stages_.clear();
  std::size_t placed = 0;
  for (std::size_t first = 0, last = 0; first < nodes_.size(); first = last) {
    const std::size_t first_edge = placed;
    for (; last < nodes_.size() && stage_of(nodes_[last]) == stage_of(nodes_[first]); ++last) {
      incoming_[nodes_[last]] = std::span(edges_).subspan(placed, edge_counts_[nodes_[last]]);
      placed += edge_counts_[nodes_[last]];
    }
    stages_.push_back({std::span(nodes_).subspan(first, last - first),
                       std::span(edges_).subspan(first_edge, placed - first_edge)});
  }
  for (auto edge = static_cast<EdgeId>(forest.edge_count()); edge-- > 0;) {
    const NodeId head = forest.edge(edge).head;
    incoming_[head][--edge_counts_[head]] = edge;
  }
}

GRAFT_DEFINITION std::vector<std::span<const SearchPlan::StageSpan>> SearchPlan::sort_into_layers(
    const ForestShape& forest) {
  std::vector<std::uint32_t> heights(forest.node_count());
  for (const StageSpan& stage : stages_) {
    std::uint32_t height = 0;
    for (const EdgeId edge : stage.edges) {
      for (const NodeId tail : forest.tails(edge)) height = std::max(height, heights[tail] + 1);
    }
    for (const NodeId node : stage.nodes) heights[node] = height;
  }
  const auto height_of = [&](const StageSpan& stage) { return heights[stage.nodes.front()]; };
  graft::detail::stable_sort(stages_, std::less(), height_of);
  std::vector<std::span<const StageSpan>> layers;
  for (std::size_t first = 0, last = 0; first < stages_.size(); first = last) {
    while (last < stages_.size() && height_of(stages_[last]) == height_of(stages_[first])) ++last;
    layers.push_back(std::span(stages_).subspan(first, last - first));
  }
  return layers;
}

GRAFT_DEFINITION void SearchPlan::trace_best_derivation(const EstimatedForest& graph, NodeId root) {
  const auto best_edge = [&](NodeId node) {
    return best_incoming_edge(graph, node, [&](NodeId tail) { return sums_.inside(tail); });
  };
  best_derivation_[root] = best_edge(root);
  for (const NodeId node : nodes_ | std::views::reverse) {
    if (best_derivation_[node] == no_id) continue;
    for (const NodeId tail : graph.tails(best_derivation_[node])) best_derivation_[tail] = best_edge(tail);
  }
}

}  // namespace graft::detail
