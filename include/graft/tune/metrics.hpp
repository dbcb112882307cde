// BLEU, NIST, word error rate and n-gram recall, from statistics that add up over sentences.
//
//   const References references({reference_lines}, Tokenizer::v13a);
//   const double bleu = total(sentence_stats(references, output_lines)).bleu();
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <span>
#include <string>
#include <vector>

#include "graft/core/detail/edit_distance.hpp"
#include "graft/core/parallel.hpp"
#include "graft/tune/references.hpp"

namespace graft {

/// The counts behind every metric. They add up over sentences.
struct MetricStats {
  static constexpr std::size_t order = detail::metric_order;
  using ByOrder = std::array<double, order>;

  BleuStats bleu_stats;
  ByOrder matched_information{};
  ByOrder hypothesis_ngrams{};
  ByOrder recalled_ngrams{};
  ByOrder reference_ngrams{};
  double mean_reference_length = 0;
  double edits = 0;
  double edited_reference_length = 0;

  MetricStats() = default;
  MetricStats(const References& references, std::size_t sentence, std::string_view hypothesis)
      : bleu_stats(references.bleu_stats(sentence, hypothesis)) {
    const detail::NgramIndex& index = references.ngrams_;
    const std::vector<WordId> words = references.encode(hypothesis);
    for (const std::uint32_t id : references.matches(sentence, words, order)) {
      matched_information[index.order(id) - 1] += index.information(id);
    }
    for (std::size_t n = 0; n < order; ++n) hypothesis_ngrams[n] = detail::ngram_count(words.size(), n + 1);

    const auto bag = index.bag(words, order);
    edits = INFINITY;
    for (const auto& text : references.texts(sentence)) {
      for (const std::uint32_t id : detail::NgramIndex::shared(bag, index.bag(text, order))) {
        ++recalled_ngrams[index.order(id) - 1];
      }
      for (std::size_t n = 0; n < order; ++n) reference_ngrams[n] += detail::ngram_count(text.size(), n + 1);
      const auto distance = static_cast<double>(detail::edit_distance<WordId>(words, text));
      const auto length = static_cast<double>(text.size());
      if (distance < edits || (distance == edits && length > edited_reference_length)) {
        edits = distance;
        edited_reference_length = length;
      }
    }
    mean_reference_length = reference_ngrams[0] / references.texts(sentence).size();
  }

  MetricStats& operator+=(const MetricStats& other) {
    bleu_stats += other.bleu_stats;
    for (std::size_t n = 0; n < order; ++n) {
      matched_information[n] += other.matched_information[n];
      hypothesis_ngrams[n] += other.hypothesis_ngrams[n];
      recalled_ngrams[n] += other.recalled_ngrams[n];
      reference_ngrams[n] += other.reference_ngrams[n];
    }
    mean_reference_length += other.mean_reference_length;
    edits += other.edits;
    edited_reference_length += other.edited_reference_length;
    return *this;
  }

  double bleu() const { return bleu_stats.bleu(); }

  /// Doddington (2002), to order 5. Output of two thirds the mean reference length halves the score.
  double nist() const {
    double score = 0;
    for (std::size_t n = 0; n < order; ++n)
      score += matched_information[n] / std::max(1.0, hypothesis_ngrams[n]);
    if (score == 0 || hypothesis_ngrams[0] >= mean_reference_length) return score;
    const double shortfall = std::log(hypothesis_ngrams[0] / mean_reference_length) / std::log(1.5);
    return score * std::exp2(-shortfall * shortfall);
  }

  /// Edits to each sentence's nearest reference per 100 of those references' words (Nießen et al. 2000).
  double word_error_rate() const { return 100 * edits / std::max(1.0, edited_reference_length); }

  /// The percentage of all references' n-grams that the output has, for n from 1 to 5.
  double recall(std::size_t n) const {
    return 100 * recalled_ngrams.at(n - 1) / std::max(1.0, reference_ngrams.at(n - 1));
  }
};

/// Throws UsageError unless there is one hypothesis for each sentence.
inline std::vector<MetricStats> sentence_stats(const References& references,
                                               const std::vector<std::string>& hypotheses,
                                               std::size_t threads = 1) {
  if (hypotheses.size() != references.size()) {
    throw UsageError("there are " + std::to_string(hypotheses.size()) + " hypotheses for " +
                     std::to_string(references.size()) + " sentences");
  }
  std::vector<MetricStats> stats(hypotheses.size());
  parallel_for(stats.size(), threads, [&](std::size_t i) { stats[i] = {references, i, hypotheses[i]}; });
  return stats;
}

inline MetricStats total(const std::vector<MetricStats>& sentences) {
  MetricStats sum;
  for (const MetricStats& sentence : sentences) sum += sentence;
  return sum;
}

}  // namespace graft
