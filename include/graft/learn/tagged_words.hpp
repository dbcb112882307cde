// A sentence without a tree as classifiers see it: the features of a span, and of a pair of words. Each word
// stands with one tag wherever it occurs, such as its commonest part of speech or its class.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <span>
#include <vector>

#include "graft/core/vocabulary.hpp"

namespace graft {

class TaggedWords {
 public:
  /// Words further apart than this are not asked whether they swap.
  static constexpr std::uint32_t reach = 16;

  /// `tags` is by word, and ends with the tag of unknown words.
  TaggedWords(std::span<const WordId> words, const FlatArray<std::uint32_t>& tags)
      : tokens_(words.size() + 4) {
    for (std::size_t i = 0; i < words.size(); ++i) {
      tokens_[i + 2] = {words[i], tags[std::min<std::size_t>(words[i], tags.size() - 1)]};
    }
  }

  std::array<std::uint64_t, 16> span_features(std::uint32_t begin, std::uint32_t end) const {
    const Token* first = &tokens_[begin + 2];
    const Token* last = &tokens_[end + 1];
    const auto size = std::bit_width(end - begin);
    return {hash_values(0, size, begin == 0, end + 4 == tokens_.size()),
            hash_values(1, first[-1].word, first->word),
            hash_values(2, last->word, last[1].word),
            hash_values(3, first[-1].word, first->tag, size == 1),
            hash_values(4, first[-1].tag, first->word, size == 1),
            hash_values(5, last->word, last[1].tag, size == 1),
            hash_values(6, last->tag, last[1].word, size == 1),
            hash_values(7, first[-1].tag, first->tag, last->tag, last[1].tag),
            hash_values(8, first->word, last[1].word),
            hash_values(9, first[-1].word, last[1].word),
            hash_values(10, first->word, last->tag, size),
            hash_values(11, first->tag, last->word),
            hash_values(12, first[-2].tag, first[-1].tag, first->tag, first[1].tag),
            hash_values(13, last[-1].tag, last->tag, last[1].tag, last[2].tag),
            hash_values(14, first->tag, last[1].tag, size),
            hash_values(15, first[-1].word, last->tag, last[1].tag, size)};
  }

  void swap_features(std::uint32_t left, std::uint32_t right, std::vector<std::uint64_t>& features) const {
    const Token* a = &tokens_[left + 2];
    const Token* b = &tokens_[right + 2];
    const auto distance = std::bit_width(right - left);
    features = {hash_values(0, a->word, b->word),
                hash_values(1, a->word, b->tag, distance),
                hash_values(2, a->tag, b->word, distance),
                hash_values(3, a->tag, b->tag, distance),
                hash_values(4, a[-1].word, a->tag, b[-1].word, b->tag),
                hash_values(5, a[-1].word, a->word),
                hash_values(6, b[-1].word, b->word),
                hash_values(7, a->word, a[1].word),
                hash_values(8, a->tag, a[1].tag, b[-1].tag, b->tag, distance),
                hash_values(9, a[-1].tag, a->tag, b->tag, b[1].tag, distance),
                hash_values(10, a->word, b[-1].word),
                hash_values(11, a[-1].word, b->word)};
    const std::size_t fixed = features.size();
    for (const Token* between = a + 1; between < b; ++between) {
      const std::uint64_t feature = hash_values(12, a->tag, between->tag, b->tag);
      if (std::ranges::count(std::span(features).subspan(fixed), feature) == 0) features.push_back(feature);
    }
  }

 private:
  struct Token {
    WordId word = no_id - 1;  // Outside the sentence.
    std::uint32_t tag = no_id;
  };
  std::vector<Token> tokens_;
};

}  // namespace graft
