// How tuning on a large set holds back where its lists mislead it.
#include "graft/core/tokens.hpp"
#include "graft/tune/rounds.hpp"
#include "support/catch.hpp"

namespace cautious_step_tests {

using namespace graft;

/// Returns the weights that each round was given. Every list has a translation of 115 words of the 120
/// in the reference, and a better one. With `collapses`, the first tuned round loses every sentence.
std::vector<Eigen::VectorXd> weights_tried(bool collapses, const TuneOptions& options) {
  std::vector<std::string> words(120);
  for (std::size_t i = 0; i < words.size(); ++i) words[i] = "w" + std::to_string(i);
  const References references({std::vector(100, join_tokens(words))});
  std::vector<Eigen::VectorXd> tried;
  const auto translate = [&](std::size_t /*sentence*/, std::size_t /*count*/) {
    if (collapses && tried.size() == 2) return std::vector<Translation>();
    const auto first = [&](std::size_t count) {
      return std::vector(words.begin(), words.begin() + static_cast<std::ptrdiff_t>(count));
    };
    return std::vector<Translation>{{first(115), 0, Eigen::Vector2d(1, 0), {}, {}},
                                    {first(118), 0, Eigen::Vector2d(0, 1), {}, {}}};
  };
  const TuningTarget target{[&](const Eigen::VectorXd& weights) { tried.push_back(weights); }, translate};
  static_cast<void>(tune_weights(target, Eigen::Vector2d(1, 0.1), references, options, {1}));
  return tried;
}

TEST_CASE(
    "translations of quite the wrong length first have that mended, by the weight of their length alone") {
  std::vector<std::string> words(200);
  for (std::size_t i = 0; i < words.size(); ++i) words[i] = "w" + std::to_string(i);
  const auto first = [&](int count) { return std::vector(words.begin(), words.begin() + count); };
  const References references({std::vector(100, join_tokens(first(120)))});
  const double length_weight = GENERATE(0.8, 1.6);
  std::vector<Eigen::VectorXd> tried;
  // The first value favours no length. The other two make the best length 100 times the ratio of their
  // weights.
  const auto translate = [&](std::size_t /*sentence*/, std::size_t /*count*/) {
    const int best = static_cast<int>(std::lround(100 * tried.back()[1] / tried.back()[2]));
    std::vector<Translation> list;
    for (int rank = 0; rank < 61; ++rank) {
      const int length = best + (rank % 2 == 0 ? rank / 2 : -(rank + 1) / 2);
      const double fluency = -length * length / 200.0;
      list.push_back({first(length), 0, Eigen::Vector3d(rank % 3 * 1e-3, length, fluency), {}, {}});
    }
    return list;
  };
  const TuningTarget target{[&](const Eigen::VectorXd& weights) { tried.push_back(weights); }, translate};
  static_cast<void>(
      tune_weights(target, Eigen::Vector3d(0.1, length_weight, 1), references, {.rounds = 4}, {1}));
  const auto length_in = [&](std::size_t round) { return 100 * tried[round][1] / tried[round][2]; };
  CHECK(length_in(1) == Approx(length_weight < 1 ? 100 : 140).margin(5));
  CHECK(length_in(2) == Approx(120).margin(3));
  CHECK(tried[2][0] == 0.1);
}

TEST_CASE("after a round that collapses, tuning goes on from the best weights") {
  const TuneOptions options{.rounds = 2, .step = 0.3};
  const auto collapsed = weights_tried(true, options);
  CHECK(collapsed[2].isApprox(collapsed[1], 1e-3));
  const auto steady = weights_tried(false, options);
  CHECK_FALSE(steady[2].isApprox(steady[1], 1e-2));
}

}  // namespace cautious_step_tests
