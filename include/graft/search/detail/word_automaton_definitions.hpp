// The longer functions of search/detail/word_automaton.hpp.
#pragma once

#include "graft/search/detail/word_automaton.hpp"

namespace graft::detail {

GRAFT_DEFINITION void normalise(StateRelation& relation) {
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

GRAFT_DEFINITION std::span<const StatePath> paths_between(const StateRelation& relation, std::uint32_t from,
                                                          std::uint32_t to) {
  return std::ranges::equal_range(paths_from(relation, from), to, {}, &StatePath::to);
}

GRAFT_DEFINITION void compose(const StateRelation& first, const StateRelation& second, StateRelation& both) {
  both.clear();
  for (const StatePath& start : first) {
    for (const StatePath& rest : paths_from(second, start.to))
      both.push_back({start.from, rest.to, start.phrases | rest.phrases});
  }
  normalise(both);
}

GRAFT_DEFINITION WordAutomaton WordAutomaton::exactly(const Phrase& sentence) {
  WordAutomaton automaton;
  const std::vector<WordId> ids = automaton.letters.add_all(sentence);
  automaton.moves.resize(automaton.letters.size() + 1);
  for (std::uint32_t at = 0; at < ids.size(); ++at) automaton.moves[ids[at]].push_back({at, at + 1, 0});
  automaton.final_state = static_cast<std::uint32_t>(ids.size());
  automaton.state_count = automaton.final_state + 1;
  return automaton;
}

GRAFT_DEFINITION WordAutomaton WordAutomaton::obeying(std::span<const Phrase> require,
                                                      std::span<const Phrase> forbid) {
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
      return phrase.size() <= text.size() && std::ranges::equal(phrase, std::span(text).last(phrase.size()));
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

}  // namespace graft::detail
