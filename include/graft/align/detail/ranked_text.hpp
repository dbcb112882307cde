// One side of a corpus with its words renumbered by frequency, so that the entries of frequent words lie
// together in any table. Used by align/aligner.hpp.
#pragma once

#include <cstddef>
#include <functional>
#include <numeric>
#include <span>
#include <vector>

#include "graft/align/model1.hpp"
#include "graft/core/detail/stable_sort.hpp"

namespace graft::detail {

struct RankedText {
  /// Word 0 is the most frequent.
  RaggedArray<WordId> sentences;
  std::size_t word_count;

  /// Copies only the sentences whose numbers are in `chosen`.
  RankedText(const RaggedArray<WordId>& text, std::span<const std::size_t> chosen) {
    std::vector<std::size_t> frequencies(id_limit(text));
    for (const std::size_t sentence : chosen) {
      for (const WordId word : text[sentence]) ++frequencies[word];
    }
    std::vector<WordId> words(frequencies.size());
    std::iota(words.begin(), words.end(), 0);
    graft::detail::stable_sort(words, std::greater{}, [&](WordId word) { return frequencies[word]; });
    std::vector<WordId> ranks(words.size());
    for (WordId rank = 0; rank < words.size(); ++rank) ranks[words[rank]] = rank;
    word_count = words.size();
    sentences.reserve(chosen.size(), text.item_count());
    for (const std::size_t sentence : chosen) {
      words.clear();
      for (const WordId word : text[sentence]) words.push_back(ranks[word]);
      sentences.push_back(words);
    }
  }
};

}  // namespace graft::detail
