// The longer functions of surface/word_guesser.hpp.
#pragma once

#include "graft/surface/word_guesser.hpp"

namespace graft {

GRAFT_DEFINITION std::vector<Guess> WordGuesser::guess(std::string_view word) const {
  if (glosses_.empty() || !is_ordinary(word) || knows(word)) return {};
  return recent_.recall(word, [&] {
    std::vector<Guess> guesses = by_ending(word);
    for_each_split(word, [&](std::string_view first, std::string_view second, Seam seam) {
      add_joined(first, second, seam, guesses);
    });
    std::erase_if(guesses, [&](const Guess& one) { return one.text == word; });
    return best(std::move(guesses), most_guesses);
  });
}

GRAFT_DEFINITION bool WordGuesser::is_ordinary(std::string_view word) {
  return !word.empty() && word.size() <= longest_word && shape_of(word) <= TokenShape::hyphenated &&
         std::ranges::none_of(word.substr(1), [](char letter) { return letter >= 'A' && letter <= 'Z'; });
}

GRAFT_DEFINITION std::span<const WordGuesser::Gloss> WordGuesser::glosses_of(std::string_view word) const {
  const WordId id = source_words_.find(word);
  return id == no_id ? std::span<const Gloss>() : glosses_[id];
}

GRAFT_DEFINITION float WordGuesser::novelty_of(std::string_view text) const {
  const bool is_novel = std::ranges::any_of(
      split_tokens(text), [&](std::string_view word) { return target_words_.find(word) == no_id; });
  return is_novel ? novelty_cost : 0;
}

GRAFT_DEFINITION Guess WordGuesser::priced(std::string text, float log_probability, bool is_split) const {
  log_probability -= novelty_of(text);
  return {std::move(text), log_probability, is_split};
}

GRAFT_DEFINITION std::vector<Guess> WordGuesser::by_ending(std::string_view word) const {
  std::vector<Guess> guesses;
  for_each_ending(word, [&](std::string_view stem, std::string_view ending) {
    const WordId row = pieces_.find(ending);
    if (row >= analogies_.size()) return;
    for (const Analogy& analogy : analogies_[row]) {
      const auto add = [&](std::string_view base, float log_probability) {
        const std::string_view from = pieces_.spell(analogy.from);
        if (!base.ends_with(from) || (!from.empty() && base.size() < from.size() + shortest_stem)) return;
        std::string text(base.substr(0, base.size() - from.size()));
        text += pieces_.spell(analogy.to);
        guesses.push_back(priced(std::move(text), log_probability + analogy.log_probability, false));
      };
      if (analogy.known == no_id) {
        add(word, 0);
        continue;
      }
      for (const Gloss& gloss : glosses_of(std::string(stem).append(pieces_.spell(analogy.known))))
        add(target_words_.spell(gloss.word), gloss.log_probability);
    }
  });
  return guesses;
}

GRAFT_DEFINITION std::vector<Guess> WordGuesser::translate_part(std::string_view part, Seam seam) const {
  if (!is_ordinary(part)) return {{std::string(part)}};
  std::vector<Guess> found;
  if (!knows(part)) found = seam == hyphen ? guess(part) : by_ending(part);
  for (const Gloss& gloss : glosses_of(part))
    found.push_back({std::string(target_words_.spell(gloss.word)), gloss.log_probability});
  if (seam == hyphen && !knows(part)) found.push_back({std::string(part), -novelty_cost});
  return best(std::move(found), 2);
}

GRAFT_DEFINITION void WordGuesser::add_joined(std::string_view first, std::string_view second, Seam seam,
                                              std::vector<Guess>& guesses) const {
  const std::vector<Guess> seconds = translate_part(second, seam);
  for (const Guess& one : translate_part(first, seam)) {
    for (const Guess& other : seconds) {
      for (const Join& join : joins_[seam]) {
        std::string text = (join.swaps != 0 ? other : one).text;
        text.append(pieces_.spell(join.infix)).append((join.swaps != 0 ? one : other).text);
        guesses.push_back(priced(std::move(text),
                                 one.log_probability + other.log_probability + join.log_probability, true));
      }
    }
  }
}

GRAFT_DEFINITION std::vector<Guess> WordGuesser::best(std::vector<Guess> guesses, std::size_t most) {
  if (std::ranges::any_of(guesses, [](const Guess& one) { return std::isnan(one.log_probability); }))
    detail::throw_bad_index();
  std::ranges::sort(guesses, [](const Guess& first, const Guess& second) {
    return std::tie(second.log_probability, first.text, first.is_split) <
           std::tie(first.log_probability, second.text, second.is_split);
  });
  std::vector<Guess> kept;
  for (Guess& guess : guesses) {
    const std::size_t words = split_tokens(guess.text).size();
    if (words > 0 && words <= most_words && kept.size() < most &&
        std::ranges::count(kept, guess.text, &Guess::text) == 0)
      kept.push_back(std::move(guess));
  }
  return kept;
}

}  // namespace graft
