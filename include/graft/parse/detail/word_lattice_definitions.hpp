// The longer functions of parse/word_lattice.hpp.
#pragma once

#include "graft/parse/word_lattice.hpp"

namespace graft {

GRAFT_DEFINITION WordLattice::WordLattice(std::size_t state_count, std::vector<LatticeArc> arcs)
    : arcs_(std::move(arcs)) {
  detail::check_limit(state_count, max_lattice_states, "states in its lattice");
  check_arc_count(arcs_.size());
  state_count_ = static_cast<std::uint32_t>(state_count);
  renumber(topological_order());
  if (std::ranges::any_of(arcs_, &std::string::empty, &LatticeArc::word)) join_empty_arcs();
  if (arcs_.empty()) state_count_ = 0;
}

GRAFT_DEFINITION std::vector<std::uint32_t> WordLattice::topological_order() const {
  std::vector<std::vector<std::uint32_t>> after(state_count_);
  std::vector<std::uint32_t> waiting(state_count_);
  for (const LatticeArc& arc : arcs_) {
    if (std::max(arc.from, arc.to) >= state_count_) refuse(std::max(arc.from, arc.to), " is past its last");
    after[arc.from].push_back(arc.to);
    ++waiting[arc.to];
  }
  const std::vector<std::uint32_t> arriving = waiting;
  std::vector<std::uint32_t> order;
  for (auto ready = waiting.begin(); (ready = std::ranges::find(waiting, 0U)) != waiting.end();) {
    *ready = no_id;
    for (const std::uint32_t next : after[order.emplace_back(ready - waiting.begin())]) --waiting[next];
  }
  if (order.size() < state_count_) refuse(state_on_cycle(waiting), " is on a cycle");
  for (const std::uint32_t state : order) {
    if (after[state].empty() && state != order.back()) refuse(state, " is a dead end: no arc leaves it");
    if (arriving[state] == 0 && state != order.front()) refuse(state, " cannot be reached from its start");
  }
  return order;
}

GRAFT_DEFINITION std::uint32_t WordLattice::state_on_cycle(std::span<const std::uint32_t> waiting) const {
  std::vector<std::uint32_t> before(state_count_);
  std::uint32_t state = 0;
  for (const LatticeArc& arc : arcs_) {
    if (waiting[arc.from] != no_id) before[state = arc.to] = arc.from;
  }
  for (std::uint32_t steps = 0; steps < state_count_; ++steps) state = before[state];
  return state;
}

GRAFT_DEFINITION void WordLattice::renumber(std::span<const std::uint32_t> order) {
  std::vector<std::uint32_t> numbers(state_count_, no_id);
  state_count_ = 0;
  for (const std::uint32_t state : order) numbers[state] = state_count_++;
  std::vector<std::vector<LatticeArc>> rows(state_count_);
  for (LatticeArc& arc : arcs_) {
    arc.from = numbers[arc.from];
    arc.to = numbers[arc.to];
    if (arc.from != no_id && arc.to != no_id) rows[arc.from].push_back(std::move(arc));
  }
  arcs_.clear();
  for (auto& row : rows) std::ranges::move(row, std::back_inserter(arcs_));
}

GRAFT_DEFINITION LatticeArc WordLattice::joined(LatticeArc first, const LatticeArc& second) {
  first.to = second.to;
  first.word += second.word;
  for (const ArcValue& added : second.values) {
    const auto same = std::ranges::find(first.values, added.name, &ArcValue::name);
    if (same == first.values.end()) {
      first.values.push_back(added);
    } else {
      same->value += added.value;
    }
  }
  return first;
}

GRAFT_DEFINITION void WordLattice::join_empty_arcs() {
  const std::uint32_t last = state_count_ - 1;
  std::vector<std::vector<LatticeArc>> reading(state_count_);
  std::vector<std::vector<LatticeArc>> ending(state_count_);
  std::size_t count = 0;
  const auto add = [&](std::vector<LatticeArc>& row, LatticeArc arc) {
    check_arc_count(++count);
    row.push_back(std::move(arc));
  };
  for (std::uint32_t state = last; state-- > 0;) {
    for (const LatticeArc& arc : arcs_from(state)) {
      auto& to_end = arc.word.empty() ? ending[state] : reading[state];
      if (arc.to == last) add(to_end, arc);
      for (const LatticeArc& rest : ending[arc.to]) add(to_end, joined(arc, rest));
      if (arc.word.empty()) {
        for (const LatticeArc& next : reading[arc.to]) add(reading[state], joined(arc, next));
      } else if (!reading[arc.to].empty()) {
        add(reading[state], arc);
      }
    }
  }
  arcs_.clear();
  std::vector<bool> is_reached(state_count_);
  std::vector<std::uint32_t> kept;
  for (std::uint32_t state = 0; state <= last; ++state) {
    if (state > 0 && !is_reached[state]) continue;
    kept.push_back(state);
    for (LatticeArc& arc : reading[state]) is_reached[arcs_.emplace_back(std::move(arc)).to] = true;
  }
  renumber(kept);
}

GRAFT_DEFINITION std::vector<std::string_view> tokens(const WordLattice& lattice) {
  std::vector<std::string_view> words;
  words.reserve(lattice.arcs().size());
  for (const LatticeArc& arc : lattice.arcs()) words.emplace_back(arc.word);
  return words;
}

}  // namespace graft
