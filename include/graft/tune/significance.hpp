// Paired bootstrap resampling (Koehn 2004): would one output still beat another on a different test set?
#pragma once

#include <algorithm>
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

/// `metric` may be a member, such as &MetricStats::nist. Both outputs must be of the same sentences.
inline Comparison paired_bootstrap(const std::vector<MetricStats>& first,
                                   const std::vector<MetricStats>& second,
                                   const std::function<double(const MetricStats&)>& metric,
                                   const BootstrapOptions& options = {}, std::size_t threads = 1) {
  if (first.size() != second.size()) throw UsageError("the two outputs differ in length");
  if (options.samples == 0) throw UsageError("a comparison needs at least one sample");
  std::vector<double> differences(options.samples);
  parallel_for(options.samples, threads, [&](std::size_t sample) {
    detail::SeededRandom random(hash_values(options.seed, sample));
    MetricStats first_sum;
    MetricStats second_sum;
    for (std::size_t i = 0; i < first.size(); ++i) {
      const std::size_t drawn = random.below(first.size());
      first_sum += first[drawn];
      second_sum += second[drawn];
    }
    differences[sample] = metric(first_sum) - metric(second_sum);
  });
  std::ranges::sort(differences);
  const double real = metric(total(first)) - metric(total(second));
  const auto against = std::ranges::count_if(differences, [&](double drawn) { return drawn * real <= 0; });
  const std::size_t tail = options.samples / 40;
  return {real, differences[tail], differences[options.samples - 1 - tail],
          std::min(1.0, 2 * static_cast<double>(against + 1) / static_cast<double>(options.samples + 1))};
}

}  // namespace graft
