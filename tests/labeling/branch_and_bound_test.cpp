#include "graft/search/branch_and_bound.hpp"

#include "cases.hpp"
#include "graft/systems/labeling/detail/scored_story.hpp"
#include "graft/systems/labeling/train.hpp"
#include "support/catch.hpp"

namespace graft::labeling_tests {

/// Each cost is a hash of the whole path before it. With `dead_ends`, some decisions have no choices.
struct RandomProcess {
  std::uint64_t seed = 0;
  std::size_t depth = 6;
  bool dead_ends = false;
  std::vector<std::uint32_t> path{};

  bool finished() const { return path.size() == depth; }
  void choices(std::vector<Choice>& choices) const {
    const std::uint64_t here =
        hash_values(seed, hash_bytes(path.data(), path.size() * sizeof(std::uint32_t)));
    for (std::uint32_t value = 0; value < (dead_ends ? here % 4 : 1 + here % 3); ++value) {
      choices.push_back({value, static_cast<double>(hash_values(here, value) % 16)});
    }
  }
  void apply(std::uint32_t value) { path.push_back(value); }
  void undo() { path.pop_back(); }
};

template <DecisionProcess P>
void list_costs(P& process, double cost, std::vector<double>& costs) {
  if (process.finished()) return costs.push_back(cost);
  std::vector<Choice> choices;
  process.choices(choices);
  for (const Choice& choice : choices) {
    process.apply(choice.value);
    list_costs(process, cost + choice.cost, costs);
    process.undo();
  }
}

template <DecisionProcess P>
void check_against_exhaustive_search(P& process) {
  std::vector<double> all;
  list_costs(process, 0, all);
  std::ranges::sort(all);
  BranchAndBound search;
  for (const BranchAndBoundOptions& options : {BranchAndBoundOptions{},
                                               {.widen = true},
                                               {.solutions = 5},
                                               {.solutions = 5, .margin = 3, .widen = true}}) {
    std::vector<double> wanted = all;
    std::erase_if(wanted, [&](double cost) { return cost > all.front() + options.margin; });
    wanted.resize(std::min(wanted.size(), options.solutions));
    const auto& result = search.run(process, options);
    std::vector<double> found;
    for (const auto& solution : result.solutions) {
      found.push_back(0);
      for (const Choice& choice : solution.choices) found.back() += choice.cost;
      REQUIRE(found.back() == solution.cost);
    }
    REQUIRE(result.optimal);
    REQUIRE(found == wanted);
  }
}

/// Returns how much the largest budget gained over none.
template <DecisionProcess P>
double check_that_budgets_never_hurt(P& process, bool widen) {
  BranchAndBound search;
  const BranchAndBound::Result greedy = search.run(process, {.budget = 0, .widen = widen});
  double cost = greedy.solutions.at(0).cost;
  for (std::size_t budget = 1; budget < 200; budget += 1 + budget / 3) {
    const auto& result = search.run(process, {.budget = budget, .widen = widen});
    REQUIRE(result.work <= std::max(budget, greedy.work));
    REQUIRE(result.solutions.at(0).cost <= cost);
    cost = result.solutions.front().cost;
  }
  return greedy.solutions.front().cost - cost;
}

TEST_CASE("branch and bound equals exhaustive search, and gains from a larger budget") {
  double gain = 0;
  for (std::uint64_t seed = 0; seed < 100; ++seed) {
    RandomProcess process{.seed = seed, .depth = seed % 8, .dead_ends = seed % 3 == 0};
    check_against_exhaustive_search(process);
    if (!process.dead_ends) gain += check_that_budgets_never_hurt(process, seed % 2 == 0);
    REQUIRE(process.path.empty());
  }
  CHECK(gain > 0);
}

TEST_CASE("past its deadline, branch and bound gives the greedy answer") {
  RandomProcess process{.depth = 200};
  BranchAndBound search;
  const auto& result = search.run(process, {.deadline = std::chrono::steady_clock::now()});
  CHECK(result.work == 200);
  CHECK(!result.optimal);
  for (const Choice& taken : result.solutions.at(0).choices) {
    std::vector<Choice> choices;
    process.choices(choices);
    REQUIRE(taken.cost == std::ranges::min(choices, {}, &Choice::cost).cost);
    process.apply(taken.value);
  }
}

TEST_CASE("branch and bound refuses a negative cost") {
  struct Rewarding : RandomProcess {
    static void choices(std::vector<Choice>& choices) { choices.push_back({0, -1}); }
  } process;
  CHECK_THROWS_AS(BranchAndBound().run(process), UsageError);
}

TEST_CASE("branch and bound finds the best story, with and without history") {
  std::mt19937 random(3);
  Corpus<PhraseTree> corpus;
  for (std::size_t pair = 0; pair < 100; ++pair) add_random_pair(random, 1 + pair % 4, corpus);
  const auto model =
      labeling::train(corpus, {.binarisation = Binarisation::none, .templates = 3, .context = {.passes = 0}});
  std::size_t changed_by_history = 0;
  for (std::size_t cases = 0; cases < 8;) {
    const labeling::Source source(random_tree(random, 2 + cases % 2));
    if (source.tree().size() > 5) continue;
    ++cases;
    std::vector<double> best;
    for (const labeling::Scope scope : {labeling::Scope::local, labeling::Scope::history}) {
      labeling::detail::ScoredStory story(model, source, scope);
      check_against_exhaustive_search(story);
      check_that_budgets_never_hurt(story, true);
      best.push_back(BranchAndBound().run(story).solutions.at(0).cost);
    }
    changed_by_history += best[0] != best[1] ? 1 : 0;
  }
  CHECK(changed_by_history > 0);
}

}  // namespace graft::labeling_tests
