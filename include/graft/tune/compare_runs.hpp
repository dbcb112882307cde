// Would one system still beat another if both were tuned again, and scored on a different test set? Clark et
// al. (2011) showed that one tuning of each cannot say. This test takes several runs of each system.
//
// It is a t-test of the difference between the systems' means. The variance of that difference has two parts:
// the spread of the runs, and the part of the bootstrap's variance that all runs of a system share.
#pragma once

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>
#include <span>
#include <vector>

#include "graft/tune/significance.hpp"

namespace graft {

/// One system's scores over its runs.
struct RunSummary {
  double mean = 0;
  /// The standard deviation between runs, or 0 for a single run.
  double tuning_deviation = 0;
  /// The standard deviation of a run's score between resampled test sets, averaged over the runs.
  double test_set_deviation = 0;
};

/// What several runs say of the difference between two systems.
struct RunComparison {
  /// The first system's mean less the second's.
  double difference = 0;
  /// Two-sided.
  double p_value = 1;
};

namespace detail {

inline double mean_of(std::span<const double> values) {
  return std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
}

/// The unbiased estimate, or 0 for a single value.
inline double variance_of(std::span<const double> values) {
  if (std::ranges::count(values, values.front()) == std::ssize(values)) return 0;
  const double mean = mean_of(values);
  double squares = 0;
  for (const double value : values) squares += (value - mean) * (value - mean);
  return squares / static_cast<double>(values.size() - 1);
}

/// Returns P(|T| > t) for Student's T. With T = sqrt(freedom) tan(angle), the angle has a density that is
/// proportional to cos(angle) to the power of freedom - 1, which the midpoint rule integrates well.
inline double student_two_tails(double t, double freedom) {
  const auto mass_from = [&](double angle) {
    constexpr int steps = 2000;
    const double width = (std::numbers::pi / 2 - angle) / steps;
    double mass = 0;
    for (int step = 0; step < steps; ++step)
      mass += std::pow(std::cos(angle + (step + 0.5) * width), freedom - 1);
    return mass * width;
  };
  return std::clamp(mass_from(std::atan(std::abs(t) / std::sqrt(freedom))) / mass_from(0), 0.0, 1.0);
}

inline void require_runs(std::span<const BootstrapScores> runs, std::size_t samples) {
  const auto fits = [&](const BootstrapScores& run) { return run.resampled.size() == samples; };
  if (runs.empty() || samples == 0 || !std::ranges::all_of(runs, fits))
    throw UsageError("each system needs at least one run, and all runs must be scored on the same samples");
}

/// The mean of a system's runs on the real test set and on each sample, and how the runs lie around it.
struct MeanRun {
  BootstrapScores scores;
  /// The sum over the runs of their squared distance from the mean, on the real test set.
  double squares = 0;
  /// The sum over the runs of the variance of that distance between samples.
  double resampled_squares = 0;

  explicit MeanRun(std::span<const BootstrapScores> runs)
      : scores{0, std::vector<double>(runs.front().resampled.size())} {
    const auto count = static_cast<double>(runs.size());
    for (const BootstrapScores& run : runs) {
      scores.real += run.real / count;
      for (std::size_t i = 0; i < run.resampled.size(); ++i) scores.resampled[i] += run.resampled[i] / count;
    }
    for (const BootstrapScores& run : runs) {
      squares += (run.real - scores.real) * (run.real - scores.real);
      resampled_squares += variance_of(resampled_differences(run, scores));
    }
  }
};

}  // namespace detail

/// Throws UsageError if there are no runs.
[[nodiscard]] inline RunSummary summarize_runs(std::span<const BootstrapScores> runs) {
  detail::require_runs(runs, runs.empty() ? 0 : runs.front().resampled.size());
  std::vector<double> scores;
  std::vector<double> deviations;
  for (const BootstrapScores& run : runs) {
    scores.push_back(run.real);
    deviations.push_back(std::sqrt(detail::variance_of(run.resampled)));
  }
  return {detail::mean_of(scores), std::sqrt(detail::variance_of(scores)), detail::mean_of(deviations)};
}

/// All runs must come from bootstrap_scores() with the same options and sentences. The systems may differ in
/// their numbers of runs. If each has only one, the result covers the choice of test set alone.
[[nodiscard]] inline RunComparison compare_runs(std::span<const BootstrapScores> first,
                                                std::span<const BootstrapScores> second) {
  const std::size_t samples = first.empty() ? 0 : first.front().resampled.size();
  detail::require_runs(first, samples);
  detail::require_runs(second, samples);
  const detail::MeanRun one(first);
  const detail::MeanRun other(second);
  const double difference = one.scores.real - other.scores.real;
  // Means of equal scores may differ by rounding.
  if (std::abs(difference) < 1e-9 || samples < 2) return {difference, 1};

  const double run_freedom = std::max(1.0, static_cast<double>(first.size() + second.size() - 2));
  const double per_square =
      (1 / static_cast<double>(first.size()) + 1 / static_cast<double>(second.size())) / run_freedom;
  const double from_runs = (one.squares + other.squares) * per_square;
  // Runs also differ by chance on each sentence. The bootstrap sees that too, so it is taken out once.
  const double counted_twice = (one.resampled_squares + other.resampled_squares) * per_square;
  const double from_test_set = std::max(
      0.0, detail::variance_of(detail::resampled_differences(one.scores, other.scores)) - counted_twice);
  const double variance = from_runs + from_test_set;
  if (variance < 1e-18) return {difference, 1};
  // This is Satterthwaite's approximation, in which the bootstrap's part counts as known exactly.
  const double freedom = std::min(1000.0, run_freedom * std::pow(variance / std::max(from_runs, 1e-18), 2));
  return {difference, detail::student_two_tails(difference / std::sqrt(variance), freedom)};
}

}  // namespace graft
