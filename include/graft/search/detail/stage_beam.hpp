// The hypotheses of the stage being searched, one for each node and feature state.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <span>
#include <vector>

#include "graft/core/hash.hpp"
#include "graft/search/detail/best_first.hpp"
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
  [[gnu::always_inline]] Entry& find_or_add(NodeId node, const State& state) {
    if (room_ == 0) grow();
    const std::uint32_t slot = probe(node, state);
    if (slots_[slot] != no_id) return entries_[slots_[slot]];
    slots_[slot] = static_cast<std::uint32_t>(entries_.size());
    --room_;
    entries_.push_back({.state = state, .node = node, .slot = slot});
    return entries_.back();
  }

  /// Visits the best `limit` entries within `threshold` of the best of all, node by node and best first
  /// within each, and empties the beam.
  template <std::invocable<const Entry&> Visit>
  void drain(std::size_t limit, double threshold, const Visit& visit) {
    const auto keys = order_.open(entries_.size());
    for (std::uint32_t index = 0; index < keys.size(); ++index)
      keys[index] = {entries_[index].worth(), index, entries_[index].node};
    for (const std::uint64_t item : order_.best_by_node(limit, threshold))
      visit(entries_[static_cast<std::uint32_t>(item)]);
    clear();
  }

  void clear() {
    for (const Entry& entry : entries_) slots_[entry.slot] = no_id;
    entries_.clear();
    room_ = slots_.size() / 4;
  }

 private:
  [[gnu::always_inline]] std::uint32_t probe(NodeId node, const State& state) const {
    const std::size_t mask = slots_.size() - 1;
    std::size_t slot = (Features::hash(state) + std::uint64_t{node} * 0x9E3779B1U) & mask;
    for (; slots_[slot] != no_id; slot = (slot + 1) & mask) {
      const Entry& entry = entries_[slots_[slot]];
      if (entry.node == node && Features::same(entry.state, state)) break;
    }
    return static_cast<std::uint32_t>(slot);
  }

  [[gnu::noinline]] void grow() {
    slots_.assign(std::max<std::size_t>(1024, slots_.size() * 2), no_id);
    room_ = slots_.size() / 4 - entries_.size();
    for (std::uint32_t index = 0; index < entries_.size(); ++index) {
      Entry& entry = entries_[index];
      entry.slot = probe(entry.node, entry.state);
      slots_[entry.slot] = index;
    }
  }

  std::vector<Entry> entries_;
  std::vector<std::uint32_t> slots_;
  /// How many more entries the slots can take.
  std::size_t room_ = 0;
  BestFirst order_;
};

}  // namespace graft::detail
