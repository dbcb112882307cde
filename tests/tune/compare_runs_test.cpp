#include "graft/tune/compare_runs.hpp"

#include "support/catch.hpp"

namespace compare_runs_tests {

using namespace graft;

/// The standard deviations of what moves a sentence's score, besides the noise of 1 in each run.
struct Luck {
  /// It moves all sentences of one run alike.
  double of_tuning;
  /// It moves one sentence alike in all runs of a system.
  double of_system;
};

constexpr std::size_t sentences = 40;

double nearly_normal(detail::SeededRandom& random) {
  return random.symmetric() + random.symmetric() + random.symmetric();
}

std::vector<BootstrapScores> simulated_runs(std::size_t count, double quality, Luck luck,
                                            detail::SeededRandom& random) {
  std::vector<double> shared(sentences);
  for (double& score : shared) score = quality + luck.of_system * nearly_normal(random);
  std::vector<BootstrapScores> runs;
  while (runs.size() < count) {
    const double offset = luck.of_tuning * nearly_normal(random);
    std::vector<double> scores = shared;
    for (double& score : scores) score += offset + nearly_normal(random);
    const auto mean = [](double sum) { return sum / sentences; };
    runs.push_back(bootstrap_scores(scores, {mean}, {.samples = 40}).front());
  }
  return runs;
}

double share_significant(std::size_t first_runs, std::size_t second_runs, double lead, Luck luck,
                         int trials) {
  detail::SeededRandom random(1);
  int significant = 0;
  for (int trial = 0; trial < trials; ++trial) {
    const auto first = simulated_runs(first_runs, lead, luck, random);
    const auto second = simulated_runs(second_runs, 0, luck, random);
    significant += compare_runs(first, second).p_value < 0.05 ? 1 : 0;
  }
  return static_cast<double>(significant) / trials;
}

TEST_CASE("equal systems differ significantly about one time in twenty, whatever the luck") {
  const auto [first_runs, second_runs, luck] =
      GENERATE(table<std::size_t, std::size_t, Luck>({{3, 3, {0, 0}},
                                                      {3, 3, {1, 0}},
                                                      {3, 3, {0, 1}},
                                                      {3, 3, {0.2, 1}},
                                                      {5, 2, {0.3, 0.5}},
                                                      {1, 1, {0, 1}}}));
  const double share = share_significant(first_runs, second_runs, 0, luck, 500);
  INFO(first_runs << " and " << second_runs << " runs, with luck " << luck.of_tuning << ' '
                  << luck.of_system);
  CHECK(share > 0.025);
  CHECK(share < 0.085);
}

TEST_CASE("a real lead is found, and one run of each takes the luck of tuning for one") {
  CHECK(share_significant(3, 3, 1.2, {0.2, 1}, 50) > 0.9);
  CHECK(share_significant(1, 1, 0, {1, 0}, 50) > 0.5);
}

TEST_CASE("runs that no sample moves are compared by Student's test") {
  const auto runs = [](const std::vector<double>& scores) {
    std::vector<BootstrapScores> all;
    all.reserve(scores.size());
    for (const double score : scores) all.push_back({score, {score, score}});
    return all;
  };
  // With four degrees of freedom, a t of 2.776 has 5% beyond it.
  const double lead = 2.776 * std::sqrt(2.0 / 3);
  const RunComparison result = compare_runs(runs({lead + 1, lead + 2, lead + 3}), runs({1, 2, 3}));
  CHECK(result.difference == Approx(lead));
  CHECK(result.p_value == Approx(0.05).margin(1e-4));
  CHECK(compare_runs(runs({1, 2, 3}), runs({3, 2, 1})).p_value == 1);
  CHECK(summarize_runs(runs({1, 2, 3})).tuning_deviation == 1);
  CHECK(detail::student_two_tails(12.706, 1) == Approx(0.05).margin(1e-4));
  CHECK(detail::student_two_tails(1.962, 1000) == Approx(0.05).margin(1e-4));
  CHECK_THROWS_AS(compare_runs(runs({1}), {}), UsageError);
}

}  // namespace compare_runs_tests
