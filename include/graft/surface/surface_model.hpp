// What every system knows from the spelling of words: which tokens are carried over, and how to guess at a
// word that has no rule. A rule source asks it for stand_ins(), and features/surface.hpp scores the result.
// An empty one copies such a word, and adds nothing else.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "graft/surface/paired_marks.hpp"
#include "graft/surface/word_guesser.hpp"

namespace graft {

struct SurfaceModel {
  static constexpr std::string_view file_kind = "surface model";
  static constexpr std::uint32_t file_version = 2;

  CopyRates copies;
  WordGuesser guesser;
  /// Empty in a model of version 1.
  PairedMarks marks{};

  [[nodiscard]] bool empty() const { return copies.empty(); }

  /// The translations to offer for a word besides those of its own rules: first the word itself, then
  /// guesses. A word with rules gets none, unless it is mostly copied, and so rare that one wrong link
  /// could have spoilt them all.
  [[nodiscard]] std::vector<std::vector<std::string>> stand_ins(std::string_view word, bool has_rules) const {
    if (has_rules && !is_rare_copy(word)) return {};
    std::vector<std::vector<std::string>> all{{std::string(word)}};
    for (const Guess& guess : guesser.guess(word)) {
      const auto words = split_tokens(guess.text);
      all.emplace_back(words.begin(), words.end());
    }
    return all;
  }

  template <Archive A>
  void serialize(A& archive) {
    archive(copies, guesser);
    if (archive.version() >= 2) archive(marks);
  }

 private:
  bool is_rare_copy(std::string_view word) const {
    constexpr std::uint32_t most_occurrences = 5;
    const CopyRates::Rates rates = copies.of(word);
    return rates.kept > 0.5F && rates.source_count <= most_occurrences;
  }
};

}  // namespace graft
