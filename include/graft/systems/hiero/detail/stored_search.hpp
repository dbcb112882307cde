// Chooses the search that a newly trained Hiero model stores, from its corpus.
#pragma once

#include <cstddef>
#include <string>

#include "graft/model/training.hpp"

namespace graft::hiero::detail {

/// Beyond the longest span, pieces are only joined in order. A pair of languages that reorders its long
/// sentences therefore gets spans of twice the length that rules were extracted from, and more of them get a
/// cell. It returns nothing for any other corpus, which the defaults suit.
template <LinkRows Rows>
Settings stored_search(const Bitext& bitext, const Rows& links, std::size_t max_phrase) {
  // mostly_keeps_order() cannot judge a corpus that is smaller than this.
  constexpr std::size_t least_pairs = 1000;
  if (bitext.size() < least_pairs || mostly_keeps_order(links)) return {};
  const std::size_t wide_span = 2 * max_phrase;
  std::size_t words_in_long_sentences = 0;
  for (std::size_t pair = 0; pair < bitext.size(); ++pair) {
    const std::size_t length = bitext.source[pair].size();
    words_in_long_sentences += length > wide_span ? length : 0;
  }
  if (words_in_long_sentences * 3 < bitext.source.item_count()) return {};
  return {{"max-span", std::to_string(wide_span)}, {"min-unit", "0.03"}};
}

}  // namespace graft::hiero::detail
