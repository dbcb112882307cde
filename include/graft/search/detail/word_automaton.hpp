// Deterministic automata over target tokens, and the relations between their states that strings make.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <string>
#include <tuple>
#include <vector>

#include "graft/core/vocabulary.hpp"

namespace graft::detail {

/// Some string leads from one state to another, and on the way completes these required phrases.
struct StatePath {
  std::uint32_t from;
  std::uint32_t to;
  std::uint64_t phrases;
};

/// Sorted by `from` and `to`. Of two paths between the same states, none has only phrases of the other's.
using StateRelation = std::vector<StatePath>;

void normalise(StateRelation& relation);

inline std::span<const StatePath> paths_from(const StateRelation& relation, std::uint32_t from) {
  return std::ranges::equal_range(relation, from, {}, &StatePath::from);
}

std::span<const StatePath> paths_between(const StateRelation& relation, std::uint32_t from, std::uint32_t to);

inline bool can_give(std::span<const StatePath> paths, std::uint64_t phrases) {
  return std::ranges::any_of(paths, [&](const StatePath& path) { return (phrases & ~path.phrases) == 0; });
}

void compose(const StateRelation& first, const StateRelation& second, StateRelation& both);

using Phrase = std::vector<std::string>;

/// It starts in state 0. A string is accepted if it ends in a final state with all the required phrases.
struct WordAutomaton {
  static constexpr std::size_t most_required = 64;

  Vocabulary letters;
  /// By letter, and last for all other tokens.
  std::vector<StateRelation> moves;
  std::uint32_t state_count = 1;
  /// no_id if every state is final.
  std::uint32_t final_state = no_id;
  std::uint64_t required = 0;

  std::uint32_t other_letter() const { return letters.size(); }

  static WordAutomaton exactly(const Phrase& sentence);

  /// A state is the longest end of the string that begins a phrase, as for Aho and Corasick.
  static WordAutomaton obeying(std::span<const Phrase> require, std::span<const Phrase> forbid);
};

}  // namespace graft::detail

#ifndef GRAFT_COMPILED
#include "graft/search/detail/word_automaton_definitions.hpp"
#endif
