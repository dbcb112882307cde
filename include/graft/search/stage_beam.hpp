// The hypotheses of the stage being searched, one for each node and feature state.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <vector>

#include "graft/core/hash.hpp"
#include "graft/search/search_graph.hpp"
#include "graft/search/search_plan.hpp"

namespace graft::detail {

template <std::copy_constructible Features>
class StageBeam {
 public:
  using State = typename Features::State;

  struct Entry {
    State state;
    double score = impossible;
    double promise = impossible;  // The score plus the state's estimate.
    NodeId node = no_id;
    ArcId first_arc = no_id;
    std::uint32_t slot = 0;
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

  /// Visits the entries node by node, best first within each, and empties the beam.
  template <std::invocable<const Entry&> Visit>
  void drain(const Visit& visit) {
    order_.clear();
    for (std::uint32_t index = 0; index < entries_.size(); ++index) {
      const Entry& entry = entries_[index];
      slots_[entry.slot] = no_id;
      order_.push_back({entry.promise, entry.node, index});
    }
    std::ranges::sort(order_, [](const Key& first, const Key& second) {
      if (first.node != second.node) return first.node < second.node;
      return first.promise != second.promise ? first.promise > second.promise : first.index < second.index;
    });
    for (const Key& key : order_) visit(entries_[key.index]);
    entries_.clear();
  }

  void clear() {
    for (const Entry& entry : entries_) slots_[entry.slot] = no_id;
    entries_.clear();
  }

 private:
  struct Key {
    double promise;
    NodeId node;
    std::uint32_t index;
  };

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
  std::vector<Key> order_;
};

}  // namespace graft::detail
