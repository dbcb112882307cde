// The longer functions of surface/transliterator.hpp.
#pragma once

#include <cmath>
#include <functional>
#include <map>
#include <numbers>
#include <tuple>

#include "graft/core/detail/stable_sort.hpp"
#include "graft/core/letter_case.hpp"
#include "graft/surface/copy_rates.hpp"
#include "graft/surface/transliterator.hpp"

namespace graft {

namespace detail {

/// Removes the first character from `text`, and returns its bytes.
inline std::string_view take_character_text(std::string_view& text) {
  const std::string_view before = text;
  take_character(text);
  return before.substr(0, before.size() - text.size());
}

GRAFT_DEFINITION std::vector<std::string_view> characters_of(std::string_view text) {
  std::vector<std::string_view> characters;
  while (!text.empty()) characters.push_back(take_character_text(text));
  return characters;
}

/// A spelling of the first characters of a word. Its score is a log10 probability.
struct PartialSpelling {
  std::string text;
  LmState state;
  float score = 0;
};

/// Adds up the spellings that have the same text, and normalises them.
inline std::vector<Transliteration> shares_of(std::span<const PartialSpelling> spellings) {
  if (spellings.empty()) return {};
  const float best = std::ranges::max(spellings, {}, &PartialSpelling::score).score;
  std::map<std::string_view, double> by_text;
  double total = 0;
  for (const PartialSpelling& spelling : spellings) {
    const double weight = std::exp(std::numbers::ln10 * (spelling.score - best));
    by_text[spelling.text] += weight;
    total += weight;
  }
  std::vector<Transliteration> shares;
  for (const auto& [text, weight] : by_text) {
    if (weight > 0) shares.push_back({std::string(text), static_cast<float>(std::log(weight / total))});
  }
  std::ranges::sort(shares, [](const Transliteration& first, const Transliteration& second) {
    return std::tie(second.log_probability, first.text) < std::tie(first.log_probability, second.text);
  });
  return shares;
}

}  // namespace detail

GRAFT_DEFINITION bool Transliterator::is_foreign(std::string_view word) const {
  if (shape_of(word) > TokenShape::hyphenated) return false;
  std::ptrdiff_t lead = 0;
  while (!word.empty()) lead += characters_.find(detail::take_character_text(word)) != no_id ? 1 : -1;
  return lead > 0;
}

GRAFT_DEFINITION std::vector<Transliteration> Transliterator::spell(std::string_view word) const {
  if (word.size() > longest_word || !is_foreign(word)) return {};
  return recent_.recall(word, [&] { return search_spellings(word); });
}

GRAFT_DEFINITION std::vector<Transliteration> Transliterator::search_spellings(std::string_view word) const {
  struct Step {
    float score;
    const detail::PartialSpelling* from;
    WordId target;
    LmState state;
  };
  const std::vector<std::string_view> characters = detail::characters_of(word);
  // The best spellings of the first n characters, for each n.
  std::vector<std::vector<detail::PartialSpelling>> spellings(characters.size() + 1);
  spellings.front().emplace_back();
  std::vector<Step> steps;
  for (std::size_t end = 1; end <= characters.size(); ++end, steps.clear()) {
    for (std::size_t begin = end - std::min(end, longest_segment); begin < end; ++begin) {
      const WordId segment = sources_.find({characters[begin].begin(), characters[end - 1].end()});
      if (segment == no_id) continue;
      for (const Unit unit : units_[segment]) {
        const LmScored alone = model_.word(unit.word);
        for (const detail::PartialSpelling& from : spellings[begin]) {
          const LmScored joined = model_.join(from.state, alone.state);
          steps.push_back({from.score + alone.score + joined.score, &from, unit.target, joined.state});
        }
      }
    }
    if (!std::ranges::all_of(steps, [](const Step& one) { return std::isfinite(one.score); }))
      detail::throw_bad_index();
    detail::stable_sort(steps, std::greater<>(), &Step::score);
    for (const Step& step : std::span(steps).first(std::min(steps.size(), beam)))
      spellings[end].push_back(
          {std::string(step.from->text).append(targets_.spell(step.target)), step.state, step.score});
  }
  for (detail::PartialSpelling& whole : spellings.back()) whole.score += model_.finish(whole.state);
  return detail::shares_of(spellings.back());
}

}  // namespace graft
