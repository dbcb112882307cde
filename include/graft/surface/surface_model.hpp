// What every system knows from the spelling of words: which tokens are carried over, which marks pair, and
// how to guess at or transliterate a word that has no rule. A rule source asks it for stand_ins(), and the
// features of features/surface_features.hpp score the result. An empty one copies such a word, and adds
// nothing else.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "graft/surface/paired_marks.hpp"
#include "graft/surface/transliterator.hpp"
#include "graft/surface/word_guesser.hpp"

namespace graft {

struct SurfaceModel {
  static constexpr std::string_view file_kind = "surface model";
  static constexpr std::uint32_t file_version = 2;

  CopyRates copies;
  WordGuesser guesser;
  // These two are empty in a model of version 1.
  PairedMarks marks{};
  Transliterator transliterator{};

  [[nodiscard]] bool empty() const { return copies.empty(); }

  /// The best spellings in the target's script of a word that is unknown or rare. Those that are words of the
  /// corpus's target side are preferred.
  [[nodiscard]] std::vector<Transliteration> transliterations(std::string_view word) const;

  /// The texts of a word's guesses, and then of its transliterations.
  [[nodiscard]] std::vector<std::string> guessed_texts(std::string_view word) const;

  /// The translations to offer for a word besides those of its own rules: first the word itself, then its
  /// guessed_texts(). A word with rules is offered as itself only if it is mostly copied, and so rare that
  /// one wrong link could have spoilt all its rules.
  [[nodiscard]] std::vector<std::vector<std::string>> stand_ins(std::string_view word, bool has_rules) const;

  template <Archive A>
  void serialize(A& archive) {
    archive(copies, guesser);
    if (archive.version() >= 2) archive(marks, transliterator);
  }

 private:
  /// The most occurrences in the corpus that a rare word has.
  static constexpr std::uint32_t rare_count = 5;
};

}  // namespace graft

#ifndef GRAFT_COMPILED
#include "graft/surface/detail/surface_model_definitions.hpp"
#endif
