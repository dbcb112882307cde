#include <cmath>
#include <vector>

#include "graft/learn/maxent_trainer.hpp"
#include "graft/learn/standard_learner.hpp"
#include "graft/model/binary_file.hpp"
#include "support/catch.hpp"
#include "support/files.hpp"

namespace maxent_test {
using namespace graft;
using Features = std::vector<std::uint64_t>;

// Feature 1 says yes 9 times in 10 and feature UINT64_MAX twice in 10; feature 3 occurs once.
MaxEntTrainer decisions() {
  MaxEntTrainer trainer;
  for (int i = 0; i < 500; ++i) {
    trainer.add(Features{1}, i % 10 < 9);
    trainer.add(Features{UINT64_MAX}, i % 10 < 2);
  }
  trainer.add(Features{3}, true);
  return trainer;
}

TEST_CASE("decisions get their observed rates") {
  const MaxEnt model = decisions().train();
  CHECK(std::exp(model.log_probability(Features{1}, true)) == Approx(0.9).margin(0.02));
  CHECK(std::exp(model.log_probability(Features{UINT64_MAX, 77}, false)) == Approx(0.8).margin(0.02));
  CHECK(model.weight(3) == 0);
  CHECK(decisions().train({.min_count = 1}).weight(3) > 0);
  const MaxEnt pruned = decisions().train({.min_count = 1, .min_weight = 0.5F});
  CHECK(pruned.weight_count() == 2);
  CHECK(pruned.weight(1) == decisions().train({.min_count = 1}).weight(1));
}

TEST_CASE("a feature under the count is as if it had not been listed, and a trainer can train twice") {
  MaxEntTrainer plain;
  MaxEntTrainer noisy;
  for (std::uint64_t i = 0; i < 100; ++i) {
    plain.add(Features{i % 2, 7}, i % 3 == 0);
    noisy.add(Features{1000 + i, i % 2, 2000 + i, 7}, i % 3 == 0);
  }
  const MaxEnt expected = plain.train();
  REQUIRE(expected.weight(7) < 0);
  for (const MaxEnt& model : {noisy.train(), std::move(noisy).train()}) {
    for (const std::uint64_t feature : {0, 1, 7, 1000})
      CHECK(model.weight(feature) == expected.weight(feature));
  }
}

TEST_CASE("the standard learner halves the passes over a large set") {
  Examples examples;
  for (std::uint64_t i = 0; i < 2000; ++i) examples.add(Features{i % 7}, i % 3 == 0 ? 1 : 0);
  const auto answer = [&](std::uint32_t passes, std::size_t large_set) {
    const StandardLearner learner{.maxent = {.passes = passes}, .large_set = large_set};
    std::vector<float> result;
    learner.train(examples).log_probabilities(Features{1}, result);
    return result;
  };
  CHECK(answer(5, 2000) == answer(3, 2001));
  CHECK(answer(5, 2001) != answer(3, 2001));
}

TEST_CASE("training reaches the optimum of the penalised likelihood") {
  const MaxEnt model = decisions().train({.l2 = 50, .passes = 30});
  const double expected_yes = 500 * std::exp(model.log_probability(Features{1}, true));
  CHECK(450 - expected_yes == Approx(50 * model.weight(1)).margin(1.5));
}

TEST_CASE("a choice is learnt from what tells its candidates apart") {
  MaxEntTrainer trainer;
  const std::vector<Features> three{{9, 1}, {9, 2}, {9}};
  for (int i = 0; i < 1000; ++i) trainer.add_choice(three, i % 10 < 6 ? 0 : i % 10 < 9 ? 1 : 2);
  const MaxEnt model = trainer.train();
  std::vector<float> scores{model.score(three[0]), model.score(three[1])};
  log_softmax(scores);
  CHECK(std::exp(scores[0]) == Approx(6.0 / 9).margin(0.03));
  CHECK(model.weight(9) == Approx(0).margin(1e-4));
  CHECK_THROWS_AS(trainer.add_choice(three, 3), UsageError);
}

TEST_CASE("a classifier learns each feature's classes, and is stored") {
  MaxEntClassifierTrainer trainer(4);
  for (int i = 0; i < 800; ++i) {
    trainer.add(Features{1}, i % 4 == 0 ? 0 : 1);
    trainer.add(Features{2}, 2);
  }
  const testing::ScratchFolder folder;
  save_binary(trainer.train(), folder / "model");
  const auto model = open_binary<MaxEntClassifier>(folder / "model");
  CHECK(model.weight_count() == 3);
  CHECK(std::exp(model.log_probabilities(Features{1})[1]) == Approx(0.75).margin(0.03));
  CHECK(std::exp(model.log_probabilities(Features{2})[2]) > 0.97);
  CHECK(model.log_probabilities(Features{5})[3] < model.log_probabilities(Features{5})[1]);
  CHECK(std::exp(MaxEntClassifierTrainer(4).train().log_probabilities({})[0]) == Approx(0.25));
  CHECK_THROWS_AS(trainer.add({}, 4), UsageError);
}

TEST_CASE("a classifier of many classes gives a feature no weight for a class that it never met") {
  MaxEntClassifierTrainer trainer(11);
  for (std::uint64_t i = 0; i < 1100; ++i) trainer.add(Features{i % 11, 100 + i % 11 % 2}, i % 11);
  const MaxEntClassifier model = trainer.train();
  CHECK(model.weight_count() == 22);
  for (std::uint64_t label = 0; label < 11; ++label) {
    const auto with = model.log_probabilities(Features{label});
    const auto without = model.log_probabilities({});
    CHECK(std::exp(with[label]) > 0.5);
    const std::size_t next = (label + 1) % 11;
    const std::size_t last = (label + 10) % 11;
    CHECK(with[next] - with[last] == Approx(without[next] - without[last]).margin(1e-5));
  }
}

TEST_CASE("the seed alone decides a model's bytes") {
  const testing::ScratchFolder folder;
  const auto bytes = [&](std::uint64_t seed) {
    save_binary(decisions().train({.seed = seed}), folder / "model");
    return testing::read_file(folder / "model");
  };
  const std::string first = bytes(1);
  CHECK(bytes(2) != first);
  CHECK(bytes(1) == first);
  CHECK(open_binary<MaxEnt>(folder / "model").logit(Features{1}) == decisions().train().logit(Features{1}));
}

TEST_CASE("extreme scores give finite log probabilities") {
  CHECK(log_sigmoid(-500) == Approx(-500));
  std::vector<float> scores{1000, 400};
  log_softmax(scores);
  CHECK(scores == std::vector<float>{0, -600});
}

}  // namespace maxent_test
