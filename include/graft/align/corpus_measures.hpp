// What trainers ask of a corpus in order to choose their limits, and the search that its model stores.
#pragma once

#include <cstddef>

#include "graft/align/bitext.hpp"
#include "graft/core/link.hpp"

namespace graft {

/// Past 500,000 source words, what was seen only once makes a model huge, so trainers prune it.
[[nodiscard]] inline bool is_large(const Bitext& bitext) { return bitext.source.item_count() > 500'000; }

/// Past three million, they also leave out or sample what a smaller corpus cannot spare.
[[nodiscard]] inline bool is_huge(const Bitext& bitext) { return bitext.source.item_count() > 3'000'000; }

namespace detail {

enum class WordOrder { unknown, nearly_same, kept, changed };

template <LinkRows Rows>
WordOrder word_order_of(const Rows& links) {
  constexpr std::size_t sample = 1000;
  if (std::size(links) < sample) return WordOrder::unknown;
  std::size_t pairs = 0;
  std::size_t crossing = 0;
  for (std::size_t i = 0; i < sample; ++i) {
    const Links& own = links[i * std::size(links) / sample];
    for (const Link first : own) {
      for (const Link second : own) {
        pairs += first.source < second.source ? 1 : 0;
        crossing += first.source < second.source && first.target > second.target ? 1 : 0;
      }
    }
  }
  if (crossing * 25 <= pairs) return WordOrder::nearly_same;
  return crossing * 5 <= pairs ? WordOrder::kept : WordOrder::changed;
}

}  // namespace detail

/// Whether at most a fifth of the pairs of links cross; with a verb-final target far more do. A narrower
/// search then loses little, so a trainer may store one. A corpus of under 1,000 pairs tells too little.
template <LinkRows Rows>
[[nodiscard]] bool mostly_keeps_order(const Rows& links) {
  const detail::WordOrder order = detail::word_order_of(links);
  return order == detail::WordOrder::nearly_same || order == detail::WordOrder::kept;
}

/// Whether at most one pair in 25 does, as between English and French, but not English and German.
template <LinkRows Rows>
[[nodiscard]] bool seldom_reorders(const Rows& links) {
  return detail::word_order_of(links) == detail::WordOrder::nearly_same;
}

/// Whether more than a fifth cross, so that a wider search pays. It too is false for so small a corpus.
template <LinkRows Rows>
[[nodiscard]] bool often_reorders(const Rows& links) {
  return detail::word_order_of(links) == detail::WordOrder::changed;
}

/// Whether it often_reorders(), and a third or more of its source words are in sentences of over 20.
template <LinkRows Rows>
[[nodiscard]] bool reorders_long_sentences(const Bitext& bitext, const Rows& links) {
  constexpr std::size_t longest_short_sentence = 20;
  std::size_t words_in_long_sentences = 0;
  for (std::size_t pair = 0; pair < bitext.size(); ++pair) {
    const std::size_t length = bitext.source[pair].size();
    words_in_long_sentences += length > longest_short_sentence ? length : 0;
  }
  return words_in_long_sentences * 3 >= bitext.source.item_count() && often_reorders(links);
}

}  // namespace graft
