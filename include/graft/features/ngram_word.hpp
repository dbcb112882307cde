// The n-grams that a function of features/target_ngrams.hpp is given.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "graft/core/link.hpp"
#include "graft/core/vocabulary.hpp"

namespace graft {

/// A target word, and the position of the source word that it translates.
struct NgramWord {
  /// These stand for the words before the sentence, and for the one after it.
  static constexpr WordId sentence_start = no_id - 1;
  static constexpr WordId sentence_end = no_id - 2;
  /// This stands for a word that is still to be chosen. Such an n-gram's score only guides pruning.
  static constexpr WordId undecided = no_id - 3;

  /// A word that was copied from the input may have an id past the end of the model's vocabulary.
  WordId word;
  /// It is no_id for those three, and for a word that has no linked word on either side.
  std::uint32_t source;

  bool operator==(const NgramWord&) const = default;
};

/// Always as many words as the feature's order, of which the last is the one to score.
using TargetNgram = std::span<const NgramWord>;

/// Returns a whole translation's words with the source positions that the feature would give them, for
/// training. Throws UsageError for a link outside the target.
[[nodiscard]] std::vector<NgramWord> ngram_words(std::span<const WordId> target, const Links& links);

namespace detail {

/// The words from the first linked one to the last.
struct LinkedExtent {
  std::size_t begin = 0;
  std::size_t end = 0;
};

/// Gives a position to each unlinked word that is between linked ones.
LinkedExtent link_inner_words(std::span<NgramWord> words);
/// The same, and then to those at the two ends.
void link_all_words(std::span<NgramWord> words);
/// It sorts `sources`, and returns no_id if there are none.
std::uint32_t middle_source(std::span<std::uint32_t> sources);

}  // namespace detail

}  // namespace graft

#ifndef GRAFT_COMPILED
#include "graft/features/detail/ngram_word_definitions.hpp"
#endif
