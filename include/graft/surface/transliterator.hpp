// Spells a word of one script in another. A unit is a segment of the source's characters with a segment of
// the target's, and an n-gram model scores sequences of units, as in the joint source-channel model of Li,
// Zhang and Su (2004). surface/transliterator_trainer.hpp learns one. Any number of threads may use it.
#pragma once

#include <algorithm>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "graft/core/detail/recent_answers.hpp"
#include "graft/core/flat_array.hpp"
#include "graft/core/vocabulary.hpp"
#include "graft/lm/ngram_model.hpp"

namespace graft {

/// One spelling of a word in the target's script.
struct Transliteration {
  std::string text;
  /// The natural logarithm of its share among the spellings that were found.
  float log_probability = 0;
};

namespace detail {

class TransliteratorTrainer;

/// Splits UTF-8 into its characters.
std::vector<std::string_view> characters_of(std::string_view text);

}  // namespace detail

class Transliterator {
 public:
  /// It is empty where both languages have one script.
  [[nodiscard]] bool empty() const { return units_.empty(); }

  /// Whether most characters of the word are common in the source language and rare in the target language.
  /// A number or an identifier is never foreign.
  [[nodiscard]] bool is_foreign(std::string_view word) const;

  /// Best first. None unless the word is_foreign(), and can be cut into segments that were learnt.
  [[nodiscard]] std::vector<Transliteration> spell(std::string_view word) const;

  template <Archive A>
  void serialize(A& archive) {
    archive(characters_, sources_, targets_, units_, model_);
    if constexpr (A::reading) recent_ = {};
  }

 private:
  friend class detail::TransliteratorTrainer;

  static constexpr std::size_t beam = 32;
  /// In characters.
  static constexpr std::size_t longest_segment = 8;
  /// In bytes.
  static constexpr std::size_t longest_word = 100;

  struct Unit {
    WordId target;
    /// Its id in the n-gram model.
    WordId word;
  };

  std::vector<Transliteration> search_spellings(std::string_view word) const;

  /// The characters that are foreign to the target.
  Vocabulary characters_;
  /// The segments of the two sides.
  Vocabulary sources_;
  Vocabulary targets_;
  /// By source segment.
  RaggedArray<Unit> units_;
  NgramModel model_;
  detail::RecentAnswers<std::vector<Transliteration>> recent_;
};

}  // namespace graft

#ifndef GRAFT_COMPILED
#include "graft/surface/detail/transliterator_definitions.hpp"
#endif
