// How tuning on a large set holds back where its lists mislead it.
#include "graft/core/tokens.hpp"
#include "graft/tune/rounds.hpp"
#include "support/catch.hpp"

namespace cautious_step_tests {

using namespace graft;

/// Returns the weights that each round was given. Every list has a translation of `length` words of the 120
/// in the reference, and a better one. With `collapses`, the first tuned round loses every sentence.
std::vector<Eigen::VectorXd> weights_tried(std::size_t length, bool collapses, const TuneOptions& options) {
  std::vector<std::string> words(120);
  for (std::size_t i = 0; i < words.size(); ++i) words[i] = "w" + std::to_string(i);
  const References references({std::vector(100, join_tokens(words))});
  std::vector<Eigen::VectorXd> tried;
  const auto translate = [&](std::size_t /*sentence*/, std::size_t /*count*/) {
    if (collapses && tried.size() == 2) return std::vector<Translation>();
    const auto first = [&](std::size_t count) {
      return std::vector(words.begin(), words.begin() + static_cast<std::ptrdiff_t>(count));
    };
    return std::vector<Translation>{{first(length), 0, Eigen::Vector2d(1, 0), {}, {}},
                                    {first(length + 3), 0, Eigen::Vector2d(0, 1), {}, {}}};
  };
  const TuningTarget target{[&](const Eigen::VectorXd& weights) { tried.push_back(weights); }, translate};
  static_cast<void>(tune_weights(target, Eigen::Vector2d(1, 0.1), references, options, {1}));
  return tried;
}

TEST_CASE("a round whose translations are far too short takes half a step") {
  const TuneOptions whole{.rounds = 2, .step = 0.6};
  const TuneOptions last_round_at_half{.rounds = 1, .step = 0.3};
  CHECK(weights_tried(80, false, whole)[1].isApprox(weights_tried(80, false, last_round_at_half)[1], 1e-4));
  CHECK_FALSE(
      weights_tried(115, false, whole)[1].isApprox(weights_tried(115, false, last_round_at_half)[1], 1e-2));
}

TEST_CASE("after a round that collapses, tuning goes on from the best weights") {
  const TuneOptions options{.rounds = 2, .step = 0.3};
  const auto collapsed = weights_tried(115, true, options);
  CHECK(collapsed[2].isApprox(collapsed[1], 1e-3));
  const auto steady = weights_tried(115, false, options);
  CHECK_FALSE(steady[2].isApprox(steady[1], 1e-2));
}

}  // namespace cautious_step_tests
