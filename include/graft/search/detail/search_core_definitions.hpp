// The longer functions of search/detail/search_core.hpp.
#pragma once

#include "graft/search/detail/best_first.hpp"
#include "graft/search/detail/place_numbers.hpp"
#include "graft/search/detail/search_core.hpp"
#include "graft/search/detail/search_plan.hpp"

namespace graft::detail {

GRAFT_DEFINITION void SearchCore::restart(const SearchOptions& options, Coverage coverage) {
  options_ = options;
  coverage_ = coverage;
  skips_repeats_ = earlier_ != nullptr && earlier_->free_pops != SIZE_MAX && coverage == Coverage::beam;
  counts_errors_ = earlier_ == nullptr || !earlier_->fills_list;
  budget_ = PopBudget(options);
  graph_.clear();
  repeats_.clear();
  lists_.assign(shape().node_count(), {});
}

GRAFT_DEFINITION double SearchCore::open_stage(const SearchPlan::StageSpan& stage) {
  covered_.clear();
  double loss = -impossible;
  for (const NodeId node : stage.nodes) loss = std::min(loss, plan_.loss(node));
  return loss;
}

GRAFT_DEFINITION double SearchCore::queue_corners(std::span<const EdgeId> edges) {
  corners_.resize(edges.size());
  double origin = impossible;
  for (std::size_t i = 0; i < edges.size(); ++i) {
    double worth = plan_.outside(shape().edge(edges[i]).head) + estimates_[edges[i]];
    for (const NodeId tail : shape().tails(edges[i])) worth += lists_[tail].heuristic;
    corners_[i] = worth;
    origin = std::max(origin, worth);
  }
  queue_.clear();
  for (std::size_t i = edges.size(); i-- > 0;) {
    if (corners_[i] == impossible) continue;
    const auto priority = static_cast<float>(corners_[i] - origin);
    queue_.push(priority, {priority, edges[i], 0, no_id, 0});
  }
  return origin;
}

GRAFT_DEFINITION EdgeId SearchCore::missing_edge(NodeId node) const {
  const EdgeId edge = plan_.safe_edge(node);
  if (edge == no_id || lists_[node].heuristic != impossible) return no_id;
  for (const NodeId tail : shape().tails(edge)) {
    if (lists_[tail].heuristic == impossible) return no_id;
  }
  return edge;
}

GRAFT_DEFINITION bool SearchCore::is_last_in_view(EdgeId edge, std::uint32_t tail,
                                                  std::span<const HypothesisId> tails) const {
  const std::size_t seen = tails[tail] + 1 - lists_[shape().tails(edge)[tail]].first;
  return seen >= options_.beam / shape().edge(edge).narrowing;
}

GRAFT_DEFINITION bool SearchCore::covers_anew(NodeId node, std::uint64_t refusers_hash) {
  return covered_.insert(hash_values(node, refusers_hash) >> 1U, true).second;
}

GRAFT_DEFINITION void SearchCore::throw_too_many_refusals() {
  throw LimitError("features refused every translation that was tried, and too many remain to try");
}

GRAFT_DEFINITION void SearchPlan::make(const ForestShape& forest, std::span<const double> estimates) {
  order(forest);
  nodes_.assign(forest.node_count(), {});
  edge_inside_.resize(forest.edge_count());
  for (const EdgeId edge : edges_) {
    double inside = estimates[edge];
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

GRAFT_DEFINITION void SearchPlan::order(const ForestShape& forest) {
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
    for (; last < node_order_.size() && stage_of(node_order_[last]) == stage_of(node_order_[first]); ++last) {
      placed += std::exchange(next_slot_[node_order_[last]], placed);
    }
    stages_.push_back({std::span(node_order_).subspan(first, last - first),
                       std::span(edges_).subspan(first_edge, placed - first_edge)});
  }
  for (EdgeId edge = 0; edge < forest.edge_count(); ++edge)
    edges_[next_slot_[forest.edge(edge).head]++] = edge;
}

GRAFT_DEFINITION std::span<const BestFirst::Key> BestFirst::sorted() {
  const auto precedes = [](const Key& first, const Key& second) {
    return first.worth != second.worth ? first.worth > second.worth : first.index < second.index;
  };
  std::sort(keys_.data(), keys_.data() + count_, precedes);
  while (count_ > 0 && keys_[count_ - 1].worth == impossible) --count_;
  return {keys_.data(), count_};
}

GRAFT_DEFINITION std::span<const std::uint64_t> BestFirst::best_by_node(std::size_t limit, double threshold) {
  const std::span<const Key> keys(keys_.data(), count_);
  double best = impossible;
  for (const Key& key : keys) best = std::max(best, key.worth);
  order_.clear();
  bool has_one_node = true;
  for (const Key& key : keys) {
    const double loss = best - key.worth;
    if (!(loss <= threshold) || key.worth == impossible) continue;
    // The bits of floats that are not negative are in their order.
    order_.push_back(pack_pair(std::bit_cast<std::uint32_t>(static_cast<float>(loss)), key.index));
    has_one_node &= key.node == keys.front().node;
  }
  if (order_.size() > limit) {
    std::nth_element(order_.begin(), order_.begin() + static_cast<std::ptrdiff_t>(limit), order_.end());
    order_.resize(limit);
  }
  std::sort(order_.begin(), order_.end());
  if (has_one_node) return order_;
  best_first_ = order_;
  for (std::uint32_t rank = 0; rank < order_.size(); ++rank)
    order_[rank] = pack_pair(keys[static_cast<std::uint32_t>(order_[rank])].node, rank);
  std::sort(order_.begin(), order_.end());
  for (std::uint64_t& item : order_) item = best_first_[static_cast<std::uint32_t>(item)];
  return order_;
}

GRAFT_DEFINITION void PlaceNumbers::number(const ForestShape& forest, std::size_t bundle_count,
                                           Reads told_apart_by) {
  first_edges_.assign(bundle_count, no_id);
  by_words_.clear();
  numbers_.resize(forest.edge_count());
  std::uint32_t next = 0;
  for (EdgeId edge = 0; edge < numbers_.size(); ++edge) {
    numbers_[edge] = told_apart_by == Reads::place ? next : find(forest, edge, told_apart_by, next);
    if (numbers_[edge] == next) ++next;
  }
}

GRAFT_DEFINITION std::uint32_t PlaceNumbers::find(const ForestShape& forest, EdgeId edge, Reads told_apart_by,
                                                  std::uint32_t next) {
  const auto bundle = static_cast<std::uint32_t>(forest.edge(edge).bundle);
  EdgeId& first = first_edges_[bundle];
  if (first == no_id) {
    first = edge;
    return next;
  }
  if (told_apart_by == Reads::rule) return numbers_[first];
  const EdgeDetails details = forest.details(edge);
  const EdgeDetails firsts = forest.details(first);
  const auto is_same = [](std::uint32_t one, std::uint32_t other) { return one == other; };
  // With a function to compare by, a word or two need no call of memcmp.
  if (details.borrowed == firsts.borrowed && std::ranges::equal(details.positions, firsts.positions, is_same))
    return numbers_[first];
  const std::uint64_t words = hash_bytes(details.positions.data(), details.positions.size_bytes());
  return by_words_.insert(hash_values(bundle, details.borrowed, words) >> 1U, next).first;
}

}  // namespace graft::detail
