// Paired bootstrap resampling (Koehn 2004): would one output still beat another on a different test set?
#pragma once

#include <algorithm>
#include <concepts>
#include <cstdint>
#include <functional>
#include <vector>

#include "graft/core/detail/random.hpp"
#include "graft/core/parallel.hpp"
#include "graft/core/settings.hpp"
#include "graft/tune/metrics.hpp"

namespace graft {

/// How the test set is resampled.
struct BootstrapOptions {
  std::size_t samples = 1000;
  std::uint64_t seed = 1;

  void describe(SettingList& list) {
    list.number("samples", samples, 1, 1000000, "test sets to draw for a comparison");
    list.number("seed", seed, 0, UINT64_MAX, "seed of the draws");
  }
};

/// What resampling says of the difference between two outputs.
struct Comparison {
  /// The first output's score less the second's, on the real test set.
  double difference = 0;
  /// 95% of the samples' differences lie between these.
  double low = 0;
  double high = 0;
  /// Two-sided: twice the share of samples whose difference lacks the sign of the real one, each count plus
  /// one, and at most 1.
  double p_value = 1;
};

/// Statistics that add up over sentences, such as BleuStats, MetricStats, ChrfStats or TerStats.
template <class S>
concept AdditiveStats = std::default_initializable<S> && requires(S& sum, const S& more) { sum += more; };

/// One output's score by one metric.
struct BootstrapScores {
  double real = 0;
  /// On each of the test sets that were drawn.
  std::vector<double> resampled;
};

/// Returns the scores of an output by each of `metrics`, from the statistics of its sentences. The draws
/// depend only on the options and the number of sentences, so the results for two outputs are paired.
template <AdditiveStats Stats>
[[nodiscard]] std::vector<BootstrapScores> bootstrap_scores(
    const std::vector<Stats>& sentences,
    const std::type_identity_t<std::vector<std::function<double(const Stats&)>>>& metrics,
    const BootstrapOptions& options = {}, std::size_t threads = 1) {
  if (options.samples == 0) throw UsageError("a comparison needs at least one sample");
  Stats whole{};
  for (const Stats& sentence : sentences) whole += sentence;
  std::vector<BootstrapScores> scores;
  scores.reserve(metrics.size());
  for (const auto& metric : metrics) scores.push_back({metric(whole), std::vector<double>(options.samples)});
  parallel_for(options.samples, threads, [&](std::size_t sample) {
    detail::SeededRandom random(hash_values(options.seed, sample));
    Stats sum{};
    for (std::size_t i = 0; i < sentences.size(); ++i) sum += sentences[random.below(sentences.size())];
    for (std::size_t i = 0; i < metrics.size(); ++i) scores[i].resampled[sample] = metrics[i](sum);
  });
  return scores;
}

namespace detail {

inline std::vector<double> resampled_differences(const BootstrapScores& first,
                                                 const BootstrapScores& second) {
  if (first.resampled.empty() || first.resampled.size() != second.resampled.size())
    throw UsageError("the two outputs must be scored on the same samples");
  std::vector<double> differences(first.resampled.size());
  std::ranges::transform(first.resampled, second.resampled, differences.begin(), std::minus());
  return differences;
}

}  // namespace detail

/// Both must come from bootstrap_scores() with the same options and sentences.
[[nodiscard]] inline Comparison compare_outputs(const BootstrapScores& first, const BootstrapScores& second) {
  std::vector<double> differences = detail::resampled_differences(first, second);
  std::ranges::sort(differences);
  const double real = first.real - second.real;
  const auto against = std::ranges::count_if(differences, [&](double drawn) { return drawn * real <= 0; });
  const std::size_t samples = differences.size();
  return {real, differences[samples / 40], differences[samples - 1 - samples / 40],
          std::min(1.0, 2 * static_cast<double>(against + 1) / static_cast<double>(samples + 1))};
}

/// `metric` may be a member, such as &MetricStats::nist. Both outputs must be of the same sentences.
inline Comparison paired_bootstrap(const std::vector<MetricStats>& first,
                                   const std::vector<MetricStats>& second,
                                   const std::function<double(const MetricStats&)>& metric,
                                   const BootstrapOptions& options = {}, std::size_t threads = 1) {
  if (first.size() != second.size()) throw UsageError("the two outputs differ in length");
  return compare_outputs(bootstrap_scores(first, {metric}, options, threads).front(),
                         bootstrap_scores(second, {metric}, options, threads).front());
}

}  // namespace graft
