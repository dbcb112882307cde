// Translation edit rate (Snover et al. 2006) as sacreBLEU 2 computes it: the insertions, deletions,
// substitutions and shifts of phrases that turn a hypothesis into a reference, per 100 words. The statistics
// of sentences add up to those of their corpus.
//
// Words are split at white space, and compared as they are. sacreBLEU lower-cases both sides by default, so
// do that first to get its figure.
#pragma once

#include <algorithm>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "graft/core/vocabulary.hpp"
#include "graft/tune/detail/shift_search.hpp"
#include "graft/tune/tokenizer.hpp"

namespace graft {

/// The counts behind TER.
struct TerStats {
  /// To the nearest reference.
  double edits = 0;
  /// The mean over the references.
  double reference_length = 0;

  TerStats& operator+=(const TerStats& other) {
    edits += other.edits;
    reference_length += other.reference_length;
    return *this;
  }

  /// Lower is better. Any words against an empty reference score 100.
  [[nodiscard]] double ter() const {
    if (reference_length == 0) return edits > 0 ? 100 : 0;
    return 100 * edits / reference_length;
  }
};

/// Returns the statistics of one sentence.
[[nodiscard]] inline TerStats ter_stats(std::string_view hypothesis,
                                        std::span<const std::string> references) {
  Vocabulary vocabulary;
  const std::vector<WordId> words = vocabulary.add_all(scoring_tokens(hypothesis, Tokenizer::none));
  TerStats stats;
  for (const std::string& reference : references) {
    const std::vector<WordId> wanted = vocabulary.add_all(scoring_tokens(reference, Tokenizer::none));
    const double edits = detail::edits_with_shifts(words, wanted);
    if (&reference == references.data() || edits < stats.edits) stats.edits = edits;
    stats.reference_length += static_cast<double>(wanted.size()) / static_cast<double>(references.size());
  }
  return stats;
}

}  // namespace graft
