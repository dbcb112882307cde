// One n-gram, as models are built and stored.
#pragma once

#include <array>
#include <cstdint>
#include <string_view>
#include <vector>

#include "graft/core/vocabulary.hpp"

namespace graft::detail {

/// Every model's vocabulary starts with these.
inline constexpr std::array<std::string_view, 3> reserved_words{"<unk>", "<s>", "</s>"};
inline constexpr WordId unknown_word = 0;
inline constexpr WordId sentence_begin = 1;
inline constexpr WordId sentence_end = 2;

inline Vocabulary reserved_vocabulary() {
  Vocabulary vocabulary;
  vocabulary.add_all(reserved_words);
  return vocabulary;
}

/// What ARPA files write for the logarithm of 0.
inline constexpr float log_zero = -99;

using NgramId = std::uint32_t;
inline constexpr NgramId empty_ngram = 0;
constexpr NgramId unigram_id(WordId word) { return word + 1; }

/// Half a cache line. Scores are log10.
struct alignas(32) Ngram {
  /// Some longer n-gram ends with this one, so words to the left can change its probability.
  static constexpr std::uint32_t extends_left = 1;
  /// It has followers or a backoff, so it can change the probability of the next word.
  static constexpr std::uint32_t extends_right = 2;
  static constexpr std::uint32_t flag_bits = 2;

  NgramId context = empty_ngram;  // Without the last word.
  WordId word = 0;                // The last word.
  NgramId suffix = empty_ngram;   // Without the first word.
  std::uint32_t shape = 0;        // The order, above the flags.
  std::uint32_t followers = 0;    // A Bloom filter of the words that extend it to the right.
  float probability = 0;
  float backoff = 0;
  float rest = 0;  // Stands in for the probability while the words to the left are not known.

  static constexpr std::uint32_t shape_of(std::uint32_t order) { return order << flag_bits; }
  static constexpr std::uint32_t follower_bit(WordId word) { return 1U << (word % 32); }
  std::uint32_t order() const { return shape >> flag_bits; }
  bool has(std::uint32_t flag) const { return (shape & flag) != 0; }
};

/// A model before it is hashed; ids are positions. First come the empty n-gram and a unigram for each word.
/// Every longer n-gram comes after its context and its suffix. Flags, followers and rest are not yet set.
using NgramList = PagedVector<Ngram>;

inline NgramList unigram_list(std::uint32_t words) {
  NgramList ngrams(1);
  for (WordId word = 0; word < words; ++word) ngrams.push_back({.word = word, .shape = Ngram::shape_of(1)});
  return ngrams;
}

}  // namespace graft::detail
