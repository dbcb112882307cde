// chrF (Popović 2015) as sacreBLEU 2 computes it by default: the F-score of character n-grams to order 6,
// with recall weighted twice as much as precision. White space is left out, and case counts. The statistics
// of sentences add up to those of their corpus.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "graft/tune/tokenizer.hpp"

namespace graft {

/// The counts behind chrF, by n-gram order from single characters.
struct ChrfStats {
  static constexpr std::size_t order = 6;

  std::array<double, order> matches{};
  std::array<double, order> hypothesis_ngrams{};
  std::array<double, order> reference_ngrams{};

  ChrfStats& operator+=(const ChrfStats& other) {
    for (std::size_t n = 0; n < order; ++n) {
      matches[n] += other.matches[n];
      hypothesis_ngrams[n] += other.hypothesis_ngrams[n];
      reference_ngrams[n] += other.reference_ngrams[n];
    }
    return *this;
  }

  /// From 0 to 100. Precision and recall are each averaged over the orders that both sides have.
  [[nodiscard]] double chrf() const {
    double precision = 0;
    double recall = 0;
    double orders = 0;
    for (std::size_t n = 0; n < order; ++n) {
      if (hypothesis_ngrams[n] == 0 || reference_ngrams[n] == 0) continue;
      precision += matches[n] / hypothesis_ngrams[n];
      recall += matches[n] / reference_ngrams[n];
      ++orders;
    }
    if (recall == 0) return 0;
    constexpr double beta_squared = 4;
    return 100 * (1 + beta_squared) * precision * recall / (beta_squared * precision + recall) / orders;
  }
};

namespace detail {

inline std::u32string characters_without_space(std::string_view text) {
  std::u32string characters;
  while (!text.empty()) {
    if (const std::size_t space = leading_space(text); space > 0) {
      text.remove_prefix(space);
    } else {
      characters += static_cast<char32_t>(take_character(text));
    }
  }
  return characters;
}

/// Returns the longest n-gram that starts at each position, in sorted order. Their prefixes of any one length
/// are then sorted too.
inline std::vector<std::u32string_view> sorted_longest_ngrams(std::u32string_view text) {
  std::vector<std::u32string_view> ngrams;
  ngrams.reserve(text.size());
  for (std::size_t start = 0; start < text.size(); ++start)
    ngrams.push_back(text.substr(start, ChrfStats::order));
  std::ranges::sort(ngrams);
  return ngrams;
}

inline ChrfStats match_characters(std::span<const std::u32string_view> hypothesis,
                                  std::span<const std::u32string_view> reference) {
  ChrfStats stats;
  for (std::size_t length = 1; length <= std::min(ChrfStats::order, reference.size()); ++length) {
    stats.reference_ngrams[length - 1] = static_cast<double>(reference.size() - length + 1);
    if (hypothesis.size() < length) continue;
    stats.hypothesis_ngrams[length - 1] = static_cast<double>(hypothesis.size() - length + 1);
    for (std::size_t i = 0, j = 0; i < hypothesis.size() && j < reference.size();) {
      const int sign = hypothesis[i].substr(0, length).compare(reference[j].substr(0, length));
      if (sign == 0 && hypothesis[i].size() >= length) ++stats.matches[length - 1];
      if (sign <= 0) ++i;
      if (sign >= 0) ++j;
    }
  }
  return stats;
}

}  // namespace detail

/// Returns a sentence's statistics against the reference that gives it the best score, the first among
/// equals.
[[nodiscard]] inline ChrfStats chrf_stats(std::string_view hypothesis,
                                          std::span<const std::string> references) {
  const std::u32string characters = detail::characters_without_space(hypothesis);
  const std::vector<std::u32string_view> ngrams = detail::sorted_longest_ngrams(characters);
  ChrfStats best;
  double best_score = -1;
  for (const std::string& reference : references) {
    const std::u32string wanted = detail::characters_without_space(reference);
    const ChrfStats stats = detail::match_characters(ngrams, detail::sorted_longest_ngrams(wanted));
    if (stats.chrf() <= best_score) continue;
    best = stats;
    best_score = stats.chrf();
  }
  return best;
}

}  // namespace graft
