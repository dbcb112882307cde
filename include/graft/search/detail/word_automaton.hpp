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

inline void normalise(StateRelation& relation) {
  std::ranges::sort(relation, {},
                    [](const StatePath& path) { return std::tuple(path.from, path.to, ~path.phrases); });
  auto kept = relation.begin();
  for (auto rivals = kept; const StatePath path : relation) {
    if (rivals != kept && (rivals->from != path.from || rivals->to != path.to)) rivals = kept;
    if (std::none_of(rivals, kept,
                     [&](const StatePath& other) { return (path.phrases & ~other.phrases) == 0; }))
      *kept++ = path;
  }
  relation.erase(kept, relation.end());
}

inline std::span<const StatePath> paths_from(const StateRelation& relation, std::uint32_t from) {
  return std::ranges::equal_range(relation, from, {}, &StatePath::from);
}

inline std::span<const StatePath> paths_between(const StateRelation& relation, std::uint32_t from,
                                                std::uint32_t to) {
  return std::ranges::equal_range(paths_from(relation, from), to, {}, &StatePath::to);
}

inline bool can_give(std::span<const StatePath> paths, std::uint64_t phrases) {
  return std::ranges::any_of(paths, [&](const StatePath& path) { return (phrases & ~path.phrases) == 0; });
}

inline void compose(const StateRelation& first, const StateRelation& second, StateRelation& both) {
  both.clear();
  for (const StatePath& start : first) {
    for (const StatePath& rest : paths_from(second, start.to))
      both.push_back({start.from, rest.to, start.phrases | rest.phrases});
  }
  normalise(both);
}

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

  static WordAutomaton exactly(const Phrase& sentence) {
    WordAutomaton automaton;
    const std::vector<WordId> ids = automaton.letters.add_all(sentence);
    automaton.moves.resize(automaton.letters.size() + 1);
    for (std::uint32_t at = 0; at < ids.size(); ++at) automaton.moves[ids[at]].push_back({at, at + 1, 0});
    automaton.final_state = static_cast<std::uint32_t>(ids.size());
    automaton.state_count = automaton.final_state + 1;
    return automaton;
  }

  /// A state is the longest end of the string that begins a phrase, as for Aho and Corasick.
  static WordAutomaton obeying(std::span<const Phrase> require, std::span<const Phrase> forbid) {
    if (require.size() > most_required) throw LimitError("more than 64 required phrases need enforcing");
    WordAutomaton automaton;
    Interner<WordId> beginnings;
    const auto encode = [&](std::span<const Phrase> phrases) {
      std::vector<std::vector<WordId>> encoded;
      for (const Phrase& phrase : phrases) {
        const auto& ids = encoded.emplace_back(automaton.letters.add_all(phrase));
        for (std::size_t size = 0; size < ids.size(); ++size) beginnings.add(std::span(ids).first(size));
      }
      return encoded;
    };
    beginnings.add({});
    const auto required = encode(require);
    const auto forbidden = encode(forbid);
    automaton.state_count = beginnings.size();
    automaton.moves.resize(automaton.letters.size() + 1);
    for (std::size_t i = 0; i < required.size(); ++i) automaton.required |= std::uint64_t{1} << i;
    for (std::uint32_t state = 0; state < beginnings.size(); ++state) {
      std::vector<WordId> text(beginnings[state].begin(), beginnings[state].end());
      text.push_back(0);
      const auto ends_text = [&](const std::vector<WordId>& phrase) {
        return phrase.size() <= text.size() &&
               std::ranges::equal(phrase, std::span(text).last(phrase.size()));
      };
      for (WordId& letter = text.back(); letter < automaton.moves.size(); ++letter) {
        if (std::ranges::any_of(forbidden, ends_text)) continue;
        StatePath move{state, no_id, 0};
        for (std::size_t size = text.size(); move.to == no_id; --size)
          move.to = beginnings.find(std::span(text).last(size));
        for (std::size_t i = 0; i < required.size(); ++i)
          move.phrases |= (ends_text(required[i]) ? std::uint64_t{1} : 0) << i;
        automaton.moves[letter].push_back(move);
      }
    }
    return automaton;
  }
};

}  // namespace graft::detail
