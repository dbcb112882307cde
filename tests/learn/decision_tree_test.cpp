#include "graft/learn/decision_tree.hpp"

#include <array>
#include <cmath>
#include <random>

#include "graft/model/binary_file.hpp"
#include "support/catch.hpp"
#include "support/files.hpp"

namespace decision_tree_test {
using namespace graft;
using Values = std::array<std::uint32_t, 2>;

double chance(const DecisionTree& tree, Values values, std::size_t label) {
  return std::exp(tree.log_probabilities(values)[label]);
}

// Every third of 300 words takes class 1; the second feature is noise, and class 2 never occurs.
DecisionTreeTrainer word_trainer() {
  DecisionTreeTrainer trainer(2, 3);
  std::mt19937 random(1);
  for (std::uint32_t i = 0; i < 9000; ++i) {
    trainer.add(Values{i % 300, static_cast<std::uint32_t>(random() % 500)}, i % 3 == 0 ? 1 : 0);
  }
  return trainer;
}

TEST_CASE("words that behave alike share one question") {
  const DecisionTree tree = word_trainer().train();
  CHECK(tree.leaf_count() == 2);
  for (std::uint32_t word = 0; word < 300; ++word) REQUIRE(chance(tree, {word, 0}, word % 3 == 0) > 0.99);
  for (const Values values : {Values{3, 1}, Values{no_id, no_id}}) {
    CHECK(chance(tree, values, 0) + chance(tree, values, 1) + chance(tree, values, 2) == Approx(1));
    CHECK(chance(tree, values, 2) > 0);
  }
}

TEST_CASE("a tree recovers the distribution that made its examples, and no noise") {
  DecisionTreeTrainer trainer(2, 2);
  std::mt19937 random(2);
  const auto percent = [](Values values) { return values[0] == no_id && values[1] < 5 ? 80U : 30U; };
  for (int i = 0; i < 20000; ++i) {
    const Values values{static_cast<std::uint32_t>(random() % 4) - 1,
                        static_cast<std::uint32_t>(random() % 10)};
    trainer.add(values, random() % 100 < percent(values) ? 1 : 0);
  }
  const DecisionTree tree = trainer.train();
  CHECK(tree.leaf_count() == 3);
  for (const Values values : {Values{no_id, 2}, Values{no_id, 7}, Values{1, 2}}) {
    CHECK(chance(tree, values, 1) == Approx(percent(values) / 100.0).margin(0.03));
  }
}

TEST_CASE("options limit and smooth a tree") {
  const DecisionTreeTrainer trainer = word_trainer();
  CHECK(trainer.train({.max_depth = 0}).leaf_count() == 1);
  CHECK(trainer.train({.min_leaf = 5000}).leaf_count() == 1);
  CHECK(trainer.train({.split_penalty = 1e6}).leaf_count() == 1);
  // The root has (3000 + 1000) / (9000 + 3000), and the leaf (3000 + 3000 / 3) / (3000 + 3000).
  CHECK(chance(trainer.train({.smoothing = 3000}), {0, 0}, 1) == Approx(2.0 / 3).margin(1e-3));
}

TEST_CASE("a tree without examples is uniform, and misuse is refused") {
  DecisionTreeTrainer trainer(2, 4);
  CHECK(chance(trainer.train(), {0, 0}, 3) == Approx(0.25));
  CHECK_THROWS_AS(trainer.add(Values{}, 4), UsageError);
  CHECK_THROWS_AS(trainer.add({}, 0), UsageError);
  CHECK_THROWS_AS(trainer.train().log_probabilities({}), UsageError);
}

TEST_CASE("a stored tree answers the same") {
  const testing::ScratchFolder folder;
  const DecisionTree tree = word_trainer().train();
  save_binary(tree, folder / "tree");
  const auto opened = open_binary<DecisionTree>(folder / "tree");
  for (std::uint32_t word = 0; word < 310; ++word) {
    REQUIRE(chance(opened, {word, 0}, 1) == chance(tree, {word, 0}, 1));
  }
}

}  // namespace decision_tree_test
