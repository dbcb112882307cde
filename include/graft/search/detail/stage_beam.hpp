// The hypotheses of the stage being searched, one for each node and feature state.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <span>
#include <vector>

#include "graft/core/hash.hpp"
#include "graft/search/detail/search_plan.hpp"
#include "graft/search/search_graph.hpp"

namespace graft::detail {

template <std::copy_constructible Features>
class StageBeam {
 public:
  using State = typename Features::State;

  struct Entry {
    State state;
    double score = impossible;
    /// What the rest of the sentence is estimated to add.
    double outside = 0;
    NodeId node = no_id;
    ArcId first_arc = no_id;
    std::uint32_t slot = 0;

    double worth() const { return score + outside; }
  };

  std::size_t size() const { return entries_.size(); }

  /// The entry for this node and state, which is new if it has no arc. Valid until the next call.
  Entry& find_or_add(NodeId node, const State& state) {
    if (entries_.size() * 4 >= slots_.size()) grow();
    const std::uint32_t slot = probe(node, state);
    if (slots_[slot] == no_id) {
      slots_[slot] = static_cast<std::uint32_t>(entries_.size());
      entries_.push_back({.state = state, .node = node, .slot = slot});
    }
    return entries_[slots_[slot]];
  }

  /// Visits the best `limit` entries within `threshold` of the best of all, node by node and best first
  /// within each, and empties the beam.
  template <std::invocable<const Entry&> Visit>
  void drain(std::size_t limit, double threshold, const Visit& visit) {
    double best = impossible;
    for (const Entry& entry : entries_) best = std::max(best, entry.worth());
    order_.clear();
    for (std::uint32_t index = 0; index < entries_.size(); ++index) {
      const double loss = best - entries_[index].worth();
      // The bits of floats that are not negative are in their order.
      if (loss <= threshold && entries_[index].worth() != impossible)
        order_.push_back(pack_pair(std::bit_cast<std::uint32_t>(static_cast<float>(loss)), index));
    }
    if (order_.size() > limit) {
      std::ranges::nth_element(order_, order_.begin() + static_cast<std::ptrdiff_t>(limit));
      order_.resize(limit);
    }
    std::ranges::sort(order_);
    const auto entry_of = [&](std::uint64_t key) -> const Entry& {
      return entries_[static_cast<std::uint32_t>(key)];
    };
    const auto node_of = [&](std::uint64_t key) { return entry_of(key).node; };
    if (!std::ranges::is_sorted(order_, {}, node_of)) {
      best_first_ = order_;
      for (std::uint32_t rank = 0; rank < order_.size(); ++rank)
        order_[rank] = pack_pair(node_of(order_[rank]), rank);
      std::ranges::sort(order_);
      for (std::uint64_t& key : order_) key = best_first_[static_cast<std::uint32_t>(key)];
    }
    for (const std::uint64_t key : order_) visit(entry_of(key));
    clear();
  }

  void clear() {
    for (const Entry& entry : entries_) slots_[entry.slot] = no_id;
    entries_.clear();
  }

 private:
  std::uint32_t probe(NodeId node, const State& state) const {
    const std::size_t mask = slots_.size() - 1;
    std::size_t slot = (Features::hash(state) + std::uint64_t{node} * 0x9E3779B1U) & mask;
    for (; slots_[slot] != no_id; slot = (slot + 1) & mask) {
      const Entry& entry = entries_[slots_[slot]];
      if (entry.node == node && Features::same(entry.state, state)) break;
    }
    return static_cast<std::uint32_t>(slot);
  }

  void grow() {
    slots_.assign(std::max<std::size_t>(1024, slots_.size() * 2), no_id);
    for (std::uint32_t index = 0; index < entries_.size(); ++index) {
      Entry& entry = entries_[index];
      entry.slot = probe(entry.node, entry.state);
      slots_[entry.slot] = index;
    }
  }

  std::vector<Entry> entries_;
  std::vector<std::uint32_t> slots_;
  std::vector<std::uint64_t> order_;
  std::vector<std::uint64_t> best_first_;
};

}  // namespace graft::detail
