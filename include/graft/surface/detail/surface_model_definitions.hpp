// The longer functions of surface/surface_model.hpp.
#pragma once

#include <algorithm>
#include <functional>

#include "graft/core/detail/stable_sort.hpp"
#include "graft/surface/surface_model.hpp"

namespace graft {

GRAFT_DEFINITION std::vector<Transliteration> SurfaceModel::transliterations(std::string_view word) const {
  constexpr std::size_t most = 4;
  if (transliterator.empty() || copies.of(word).source_count > rare_count) return {};
  std::vector<Transliteration> found = transliterator.spell(word);
  for (Transliteration& one : found) one.log_probability -= guesser.novelty_of(one.text);
  detail::stable_sort(found, std::greater<>(), &Transliteration::log_probability);
  found.resize(std::min(found.size(), most));
  return found;
}

GRAFT_DEFINITION std::vector<std::string> SurfaceModel::guessed_texts(std::string_view word) const {
  std::vector<std::string> texts;
  const auto add = [&](std::string& text) {
    if (std::ranges::count(texts, text) == 0) texts.push_back(std::move(text));
  };
  for (Guess& guess : guesser.guess(word)) add(guess.text);
  for (Transliteration& spelling : transliterations(word)) add(spelling.text);
  return texts;
}

GRAFT_DEFINITION std::vector<std::vector<std::string>> SurfaceModel::stand_ins(std::string_view word,
                                                                               bool has_rules) const {
  const CopyRates::Rates rates = copies.of(word);
  if (has_rules && rates.source_count > rare_count) return {};
  std::vector<std::vector<std::string>> all;
  if (!has_rules || rates.kept > 0.5F) all.push_back({std::string(word)});
  for (const std::string& text : guessed_texts(word)) {
    const auto words = split_tokens(text);
    all.emplace_back(words.begin(), words.end());
  }
  return all;
}

}  // namespace graft
