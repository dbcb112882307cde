// What Place reads. Spans are worked out from the edges' positions, and only when a feature first asks.
#pragma once

#include <algorithm>
#include <cstdint>
#include <numeric>
#include <span>
#include <vector>

#include "graft/search/detail/forest_shape.hpp"

namespace graft {

/// A link of a rule where it applies.
struct PlacedLink {
  /// The position in the input.
  std::uint32_t source;
  /// The index in the rule's target side, and the word there.
  std::uint32_t target;
  WordId word;
};

namespace detail {

class ForestPlaces {
 public:
  void turn_to(const ForestShape& forest) {
    forest_ = &forest;
    nodes_.clear();
  }

  const ForestShape& forest() const { return *forest_; }
  std::vector<PlacedLink>& link_buffer() { return links_; }

  std::span<const std::uint32_t> own_words(EdgeId edge) const {
    const EdgeDetails details = forest_->details(edge);
    return details.positions.subspan(details.borrowed);
  }
  WordSpan node_span(NodeId node) {
    measure();
    return nodes_[node].span;
  }
  WordSpan edge_span(EdgeId edge) {
    measure();
    return span_of(edge);
  }
  std::vector<std::uint32_t> covered(EdgeId top) {
    measure();
    std::vector<std::uint32_t> words;
    for (std::vector<EdgeId> pending{top}; !pending.empty();) {
      const EdgeId edge = pending.back();
      pending.pop_back();
      for (const std::uint32_t position : own_words(edge)) words.push_back(position);
      for (const NodeId tail : forest_->tails(edge)) {
        if (nodes_[tail].span.size() > 0) pending.push_back(nodes_[tail].edge);
      }
    }
    std::ranges::sort(words);
    return words;
  }

 private:
  struct Node {
    WordSpan span;
    /// Any one that has a derivation.
    EdgeId edge = no_id;
  };

  static WordSpan hull(WordSpan first, WordSpan second) {
    if (first.size() == 0) return second;
    if (second.size() == 0) return first;
    return {std::min(first.begin, second.begin), std::max(first.end, second.end)};
  }

  WordSpan span_of(EdgeId edge) const {
    WordSpan span;
    for (const std::uint32_t position : own_words(edge)) span = hull(span, {position, position + 1});
    for (const NodeId tail : forest_->tails(edge)) span = hull(span, nodes_[tail].span);
    return span;
  }

  void measure() {
    if (!nodes_.empty()) return;
    nodes_.resize(forest_->node_count());
    order_.resize(forest_->edge_count());
    std::iota(order_.begin(), order_.end(), 0);
    std::ranges::sort(order_, {},
                      [&](EdgeId edge) { return std::pair(forest_->stage(forest_->edge(edge).head), edge); });
    for (const EdgeId edge : order_) {
      Node& head = nodes_[forest_->edge(edge).head];
      const auto is_derived = [&](NodeId tail) { return nodes_[tail].edge != no_id; };
      if (head.edge == no_id && std::ranges::all_of(forest_->tails(edge), is_derived))
        head = {span_of(edge), edge};
    }
  }

  const ForestShape* forest_ = nullptr;
  std::vector<Node> nodes_;
  std::vector<EdgeId> order_;
  std::vector<PlacedLink> links_;
};

}  // namespace detail
}  // namespace graft
