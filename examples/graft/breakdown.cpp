#include "breakdown.hpp"

#include <algorithm>
#include <numeric>

namespace graft::program {
namespace {

/// The ranges of counts that start at these numbers. The first starts at 0.
class CountRanges {
 public:
  explicit CountRanges(std::vector<std::size_t> starts) : starts_(std::move(starts)) {}

  std::size_t size() const { return starts_.size(); }
  std::size_t of(std::size_t count) const {
    return std::ranges::upper_bound(starts_, count) - starts_.begin() - 1;
  }

  /// `scores(run)` gives a run's score in each range.
  template <std::invocable<const ScoredRun&> Scores>
  Breakdown breakdown(const Evaluation& evaluation, const std::vector<std::size_t>& sizes,
                      const Scores& scores) const {
    Breakdown result;
    for (std::size_t range = 0; range < size(); ++range)
      result.buckets.push_back({name(range), sizes[range]});
    for (const ScoredSystem& system : evaluation.systems) {
      for (Breakdown::Bucket& bucket : result.buckets) bucket.scores.push_back(0);
      for (const ScoredRun& run : system.runs) {
        const std::vector<double> values = scores(run);
        for (std::size_t range = 0; range < size(); ++range)
          result.buckets[range].scores.back() += values[range] / static_cast<double>(system.runs.size());
      }
    }
    std::erase_if(result.buckets, [](const Breakdown::Bucket& bucket) { return bucket.size == 0; });
    return result;
  }

 private:
  std::string name(std::size_t range) const {
    std::string first = std::to_string(starts_[range]);
    if (range + 1 == size()) return first + '+';
    if (starts_[range + 1] == starts_[range] + 1) return first;
    return first + "–" + std::to_string(starts_[range + 1] - 1);
  }

  std::vector<std::size_t> starts_;
};

/// Returns up to eight ranges of a round width, of which the last holds at least a twentieth of the lengths.
CountRanges length_ranges(std::vector<std::size_t> lengths) {
  std::ranges::sort(lengths);
  const std::size_t usual_most = lengths[lengths.size() * 19 / 20];
  std::size_t width = 5;
  while (usual_most / width >= 8) width *= 2;
  std::vector<std::size_t> starts;
  for (std::size_t start = 0; start <= usual_most; start += width) starts.push_back(start);
  return CountRanges(starts);
}

}  // namespace

void count_words(std::string_view line, Tokenizer tokenizer, WordFrequencies& frequencies) {
  for (std::string& word : scoring_tokens(line, tokenizer)) ++frequencies[std::move(word)];
}

Breakdown bleu_by_length(const Evaluation& evaluation) {
  std::vector<std::size_t> lengths(evaluation.references.front().lines.size());
  for (std::size_t i = 0; i < lengths.size(); ++i)
    lengths[i] = scoring_tokens(references_of(evaluation, i).front(), evaluation.tokenizer).size();
  const CountRanges ranges = length_ranges(lengths);
  std::vector<std::size_t> sizes(ranges.size());
  for (const std::size_t length : lengths) ++sizes[ranges.of(length)];
  return ranges.breakdown(evaluation, sizes, [&](const ScoredRun& run) {
    std::vector<BleuStats> sums(ranges.size());
    for (std::size_t i = 0; i < lengths.size(); ++i)
      sums[ranges.of(lengths[i])] += run.sentences[i].words.bleu_stats;
    std::vector<double> scores(sums.size());
    // The shortest sentences may have no 4-grams at all.
    std::ranges::transform(sums, scores.begin(), &BleuStats::sentence_bleu);
    return scores;
  });
}

Breakdown word_accuracy_by_frequency(const Evaluation& evaluation, const WordFrequencies& frequencies) {
  const CountRanges ranges({0, 1, 2, 3, 5, 10, 100, 1000});
  const auto range_of = [&](const std::string& word) {
    const auto found = frequencies.find(word);
    return ranges.of(found == frequencies.end() ? 0 : found->second);
  };
  std::vector<WordFrequencies> wanted(evaluation.references.front().lines.size());
  std::vector<std::size_t> sizes(ranges.size());
  for (std::size_t i = 0; i < wanted.size(); ++i) {
    count_words(references_of(evaluation, i).front(), evaluation.tokenizer, wanted[i]);
    for (const auto& [word, count] : wanted[i]) sizes[range_of(word)] += count;
  }
  return ranges.breakdown(evaluation, sizes, [&](const ScoredRun& run) {
    std::vector<double> matched(ranges.size());
    std::vector<std::size_t> both_sides = sizes;
    for (std::size_t i = 0; i < wanted.size(); ++i) {
      WordFrequencies given;
      count_words(run.text.lines[i], evaluation.tokenizer, given);
      for (const auto& [word, count] : given) {
        both_sides[range_of(word)] += count;
        if (const auto found = wanted[i].find(word); found != wanted[i].end())
          matched[range_of(word)] += static_cast<double>(std::min(count, found->second));
      }
    }
    for (std::size_t range = 0; range < ranges.size(); ++range)
      matched[range] *= 200 / std::max(1.0, static_cast<double>(both_sides[range]));
    return matched;
  });
}

const ScoredRun& median_run(const ScoredSystem& system) {
  std::vector<std::pair<double, std::size_t>> ranked;
  ranked.reserve(system.runs.size());
  for (const ScoredRun& run : system.runs) ranked.emplace_back(run.total.words.bleu(), ranked.size());
  std::ranges::sort(ranked);
  return system.runs[ranked[(ranked.size() - 1) / 2].second];
}

std::vector<std::size_t> largest_leads(const ScoredRun& winner, const ScoredRun& loser, std::size_t count) {
  const auto loss = [&](std::size_t i) {
    return std::pair(loser.sentences[i].characters.chrf() - winner.sentences[i].characters.chrf(), i);
  };
  std::vector<std::size_t> sentences(winner.sentences.size());
  std::iota(sentences.begin(), sentences.end(), 0);
  std::erase_if(sentences, [&](std::size_t i) { return loss(i).first >= 0; });
  std::ranges::sort(sentences, {}, loss);
  sentences.resize(std::min(count, sentences.size()));
  return sentences;
}

}  // namespace graft::program
