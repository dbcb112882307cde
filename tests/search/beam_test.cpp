#include <map>
#include <set>

#include "graft/core/parallel.hpp"
#include "graft/core/tokens.hpp"
#include "graft/features/counts.hpp"
#include "graft/features/language_model.hpp"
#include "graft/features/rule_scores.hpp"
#include "graft/lm/kneser_ney.hpp"
#include "graft/search/decoder.hpp"
#include "search/random_forest.hpp"
#include "search/toy_features.hpp"
#include "support/catch.hpp"

using namespace graft;
using namespace graft::testing;

namespace {

const Vocabulary five_letters = letters(5);

// The fifth letter is never seen, so it is unknown to the model.
NgramModel random_language_model(std::mt19937& random, std::size_t order) {
  RaggedArray<WordId> text;
  for (int i = 0; i < 30; ++i) {
    std::vector<WordId> sentence(1 + random() % 6);
    for (WordId& word : sentence) word = random() % 4;
    text.push_back(sentence);
  }
  return estimate_kneser_ney(letters(4), text, order);
}

// A second stateful feature, with every optional step: whether the length is odd.
struct OddLength {
  static constexpr std::array names{"odd"};
  using State = bool;
  static State score(const ToyRule& rule, std::span<const State> tails, FeatureValues& /*values*/) {
    return (rule.symbols.size() - tails.size() + std::ranges::count(tails, true)) % 2 == 1;
  }
  static void estimate(const State& odd, FeatureValues& values) { values.add(0, odd ? 0.7 : 0.2); }
  static void estimate_rule(const ToyRule& rule, FeatureValues& values) { values.add(0, rule.columns[0]); }
  static void finish(const State& odd, FeatureValues& values) { values.add(0, odd ? 1 : 0); }
};

auto toy_decoder(const NgramModel& model, const SearchOptions& options) {
  return Decoder(
      GivenForest{},
      FeatureSet(RuleScores({"p", "q"}), LanguageModel(model, five_letters), WordCount{}, OddLength{}),
      {{"p", 1}, {"q", -0.3}, {"lm", 0.8}, {"lmunk", -0.5}, {"words", 0.4}, {"odd", 0.6}}, options);
}

double score_directly(const Enumerated& derivation, const NgramModel& model) {
  const auto& words = derivation.words;
  return derivation.columns[0] - 0.3 * derivation.columns[1] + 0.8 * model.score_sentence(words) -
         0.5 * std::ranges::count(words, "e") + 0.4 * words.size() + 0.6 * (words.size() % 2);
}

}  // namespace

TEST_CASE("unpruned search and k-best equal enumeration") {
  std::mt19937 random(1);
  for (int compared = 0; compared < 60;) {
    const auto forest = random_forest(random, five_letters, 2 + random() % 3);
    if (const double count = count_derivations(forest); count < 5 || count > 400) continue;
    const NgramModel model = random_language_model(random, 1 + compared++ % 5);
    const auto decoder = toy_decoder(model, SearchOptions::unpruned());

    std::multiset<double, std::greater<>> all_scores;
    std::map<std::string, double> best_by_string;
    for (const Enumerated& derivation : enumerate(forest, forest.root())) {
      const double score = score_directly(derivation, model);
      all_scores.insert(score);
      double& best = best_by_string.try_emplace(join_tokens(derivation.words), score).first->second;
      best = std::max(best, score);
    }

    const auto derivations = decoder.decode(forest, {.size = 1000, .distinct = false});
    REQUIRE(derivations.size() == all_scores.size());
    auto expected = all_scores.begin();
    for (const Translation& translation : derivations) {
      REQUIRE(translation.score == Approx(*expected++).margin(1e-4));
      REQUIRE(translation.score == Approx(decoder.weights().dot(translation.features)).margin(1e-6));
      REQUIRE(translation.features[2] == Approx(model.score_sentence(translation.words)).margin(1e-4));
    }

    const auto strings = decoder.decode(forest, {.size = 1000});
    REQUIRE(std::ranges::is_sorted(
        strings, [](double a, double b) { return a > b + 1e-9; }, &Translation::score));
    for (const Translation& translation : strings) {
      const auto best = best_by_string.extract(join_tokens(translation.words));
      REQUIRE(best);
      REQUIRE(translation.score == Approx(best.mapped()).margin(1e-4));
    }
    REQUIRE(best_by_string.empty());
  }
}

TEST_CASE("any pruning leaves a translation with a true score, if there is a derivation") {
  std::mt19937 random(2);
  const NgramModel model = random_language_model(random, 3);
  const auto decoder = toy_decoder(
      model, GENERATE(SearchOptions{.beam = 1}, SearchOptions{.threshold = 0}, SearchOptions{.pop_limit = 1},
                      SearchOptions{.beam = 3, .variable_beam = true},
                      SearchOptions{.beam = 1, .pruning = Pruning::plain}));
  for (int i = 0; i < 200; ++i) {
    const auto forest = random_forest(random, five_letters, 6);
    const auto translations = decoder.decode(forest, {.size = 3});
    REQUIRE(translations.empty() == (count_derivations(forest) == 0));
    for (const Translation& translation : translations) {
      REQUIRE(translation.score == Approx(decoder.weights().dot(translation.features)).margin(1e-6));
    }
  }
}

TEST_CASE("each limit bounds what a node keeps") {
  Forest<ToyRule> forest(five_letters);
  std::vector<ToyRule> rules;
  rules.reserve(4);
  for (WordId word = 0; word < 4; ++word) rules.push_back({{Symbol::word(word)}, {-10.0 * word, 0}});
  const std::array tails{forest.add_node()};
  forest.add_edge(tails[0], forest.add_bundle(rules));
  forest.add_edge(forest.add_node(), ToyRule{{Symbol::variable(0)}}, tails, {.narrowing = 2});
  std::mt19937 random(3);
  const NgramModel model = random_language_model(random, 3);
  const Pruning pruning = GENERATE(Pruning::adaptive, Pruning::plain);
  const auto kept = [&](SearchOptions options) {
    options.pruning = pruning;
    return toy_decoder(model, options).decode(forest, {.size = 10}).size();
  };
  CHECK(kept({}) == 4);
  CHECK(kept({.beam = 3}) == 3);
  CHECK(kept({.threshold = 15}) == 2);
  CHECK(kept({.pop_limit = 1}) == 1);
  CHECK(kept({.beam = 4, .variable_beam = true}) == 2);
}

TEST_CASE("results do not depend on what a thread decoded before") {
  std::mt19937 random(4);
  const NgramModel model = random_language_model(random, 4);
  std::vector<Forest<ToyRule>> forests;
  std::vector<std::string> alone(40);
  const auto list = [&](const auto& decoder, std::size_t i) {
    std::string text;
    for (const auto& translation : decoder.decode(forests[i], {.size = 5}))
      text += join_tokens(translation.words) + '\n';
    return text;
  };
  for (std::size_t i = 0; i < alone.size(); ++i) {
    forests.push_back(random_forest(random, five_letters, 5));
    alone[i] = list(toy_decoder(model, {.beam = 4}), i);
  }
  const auto shared = toy_decoder(model, {.beam = 4});
  std::vector<std::string> together(alone.size());
  parallel_for(alone.size(), 3, [&](std::size_t i) { together[i] = list(shared, i); });
  CHECK(together == alone);
}

struct CountsCalls {
  static constexpr std::array names{"calls"};
  std::size_t* calls;
  void score(const ToyRule& /*rule*/, FeatureValues& /*values*/) const { ++*calls; }
};

TEST_CASE("among very many keys, a bundle is kept once it recurs, and a reused key is always noticed") {
  const Vocabulary words = letters(3);
  std::size_t calls = 0;
  const auto decoder = toy_features_decoder({}, CountsCalls{&calls});
  const auto calls_for = [&](std::uint32_t key, std::size_t rule_count) {
    Forest<ToyRule> forest(words);
    forest.add_edge(forest.add_node(),
                    forest.add_bundle(std::vector(rule_count, ToyRule{{Symbol::word(1)}}), key));
    calls = 0;
    static_cast<void>(decoder.decode(forest, {.details = false}));
    return calls;
  };
  for (std::uint32_t key = 0; key < 100; ++key) calls_for(key, 1000);
  CHECK(calls_for(0, 1000) < 10);
  for (int sighting = 0; sighting < 3; ++sighting) CHECK(calls_for(100, 1000) >= 1000);
  CHECK(calls_for(100, 1000) < 10);
  calls_for(101, 5);
  CHECK_THROWS_AS(calls_for(101, 6), UsageError);
}

TEST_CASE("a bundle with a key is scored again when the weights change") {
  Forest<ToyRule> forest(five_letters);
  const std::vector<ToyRule> rules{{{Symbol::word(0)}, {1, 0}}, {{Symbol::word(1)}, {0, 1}}};
  forest.add_edge(forest.add_node(), forest.add_bundle(rules, 7));
  Decoder decoder(GivenForest{}, FeatureSet(RuleScores({"p", "q"})), {{"p", 1}});
  CHECK(decoder.decode(forest).at(0).words.at(0) == "a");
  decoder.set_named_weights({{"q", 2}});
  CHECK(decoder.decode(forest).at(0).words.at(0) == "b");
  CHECK_THROWS_WITH(decoder.set_named_weights({{"r", 2}}), mentions("'r' to weight; there are: p q"));
}

TEST_CASE("a translation has its alignment, its steps and its copied words") {
  Forest<ToyRule> forest(five_letters);
  const std::array tails{forest.add_node()};
  const std::array<std::uint32_t, 1> inner{1};
  const std::array<std::uint32_t, 2> outer{0, 2};
  forest.add_edge(tails[0], ToyRule{{Symbol::word(forest.word_id("new"))}, {}, {{0, 0}}}, {}, {inner});
  forest.add_edge(forest.add_node(),
                  ToyRule{{Symbol::word(0), Symbol::variable(0), Symbol::word(1)}, {}, {{0, 2}, {1, 0}}},
                  tails, {outer});
  const Translation best = Decoder(GivenForest{}, FeatureSet(RuleCount{})).decode(forest).at(0);
  CHECK(join_tokens(best.words) == "a new b");
  CHECK(best.alignment == Links{{0, 2}, {1, 1}, {2, 0}});
  CHECK(best.features[0] == 2);
  REQUIRE(best.steps.size() == 2);
  CHECK(std::tuple(best.steps[1].parent, best.steps[1].first_word, best.steps[1].end_word) ==
        std::tuple(0, 1, 2));
}

TEST_CASE("a forest refuses edges that the search could not follow") {
  Forest<ToyRule> forest(five_letters);
  const std::array nodes{forest.add_node(), forest.add_node()};
  const ToyRule unary{{Symbol::variable(0)}};
  CHECK_THROWS_WITH(forest.add_edge(nodes[0], unary, std::span(nodes).last(1)), mentions("before its head"));
  CHECK_THROWS_WITH(forest.add_edge(nodes[1], unary), mentions("arity"));
  CHECK_THROWS_WITH(FeatureSet(WordCount{}, WordCount{}), mentions("used twice"));
  static_assert(FeatureSet<WordCount, OddLength>::Vector::SizeAtCompileTime == 2);
  static_assert(!Feature<OddLength, int> && !Rule<Symbol>);
}

TEST_CASE("a translation's words and values are the same with and without details") {
  std::mt19937 random(6);
  const NgramModel model = random_language_model(random, 3);
  const auto decoder = toy_decoder(model, {.beam = 10});
  for (int i = 0; i < 20; ++i) {
    const auto forest = random_forest(random, five_letters, 5);
    const auto full = decoder.decode(forest, {.size = 30});
    const auto bare = decoder.decode(forest, {.size = 30, .details = false});
    REQUIRE(std::ranges::equal(full, bare, [](const Translation& first, const Translation& second) {
      return first.words == second.words && first.features == second.features && second.steps.empty();
    }));
  }
}

TEST_CASE("translations of any length have their words, with and without details") {
  const bool details = GENERATE(false, true);
  Forest<ToyRule> forest(five_letters);
  const Decoder decoder(GivenForest{}, FeatureSet(WordCount{}), {{"words", 1}});
  const std::array shared{forest.add_node()};
  forest.add_edge(shared[0], ToyRule{{Symbol::word(0), Symbol::word(1)}}, {});
  forest.add_edge(shared[0], ToyRule{{Symbol::word(2)}}, {});
  NodeId top = shared[0];
  std::string longest = "a b";
  std::string second = "c";
  for (WordId depth = 0; depth < 80; ++depth) {
    const std::array tails{std::exchange(top, forest.add_node())};
    forest.add_edge(top, ToyRule{{Symbol::word(depth % 5), Symbol::variable(0), Symbol::word(4)}}, tails);
    for (std::string* text : {&longest, &second})
      text->insert(0, {static_cast<char>('a' + depth % 5), ' '}).append(" e");
    const auto list = decoder.decode(forest, {.size = 3, .details = details});
    REQUIRE(list.size() == 2);
    REQUIRE(join_tokens(list[0].words) == longest);
    REQUIRE(join_tokens(list[1].words) == second);
    REQUIRE(list[1].features[0] == 2 * depth + 3);
  }
}

TEST_CASE("a lower tolerance scores fewer cells") {
  std::mt19937 random(8);
  const NgramModel model = random_language_model(random, 3);
  const auto decoder = toy_decoder(model, {});
  BeamSearch<ToyRule, std::remove_cvref_t<decltype(decoder.features())>> search(decoder.features());
  std::array<std::size_t, 3> arcs{};
  for (int i = 0; i < 30; ++i) {
    const auto forest = random_forest(random, five_letters, 6);
    arcs[0] += search.run(forest, {.beam = 20, .tolerance = 1}).arc_count();
    arcs[1] += search.run(forest, {.beam = 20}).arc_count();
    arcs[2] +=
        search.run(forest, {.beam = 20, .tolerance = std::numeric_limits<double>::infinity()}).arc_count();
  }
  CHECK(arcs[0] < arcs[1]);
  CHECK(arcs[1] < arcs[2]);
}

TEST_CASE("the scale of the weights does not change the search") {
  std::mt19937 random(7);
  const NgramModel model = random_language_model(random, 3);
  const auto decoder = toy_decoder(model, {.beam = 2});
  auto scaled = toy_decoder(model, {.beam = 2});
  scaled.set_weights(decoder.weights() / 1024);
  for (int i = 0; i < 50; ++i) {
    const auto forest = random_forest(random, five_letters, 8);
    REQUIRE(std::ranges::equal(decoder.decode(forest, {.size = 5}), scaled.decode(forest, {.size = 5}), {},
                               &Translation::words, &Translation::words));
  }
}

TEST_CASE("a node that the outside pass finds useless gets no pops, unless nothing is pruned") {
  Forest<ToyRule> forest(five_letters);
  std::vector<ToyRule> words;
  words.reserve(4);
  for (WordId word = 0; word < 4; ++word) words.push_back({{Symbol::word(word)}});
  const BundleId any_word = forest.add_bundle(words);
  const std::array<NodeId, 4> nodes{forest.add_node(), forest.add_node(), forest.add_node(),
                                    forest.add_node()};
  const auto [word, triple, useless, root] = nodes;
  forest.add_edge(word, any_word);
  forest.add_edge(triple, ToyRule{{Symbol::variable(0), Symbol::variable(1), Symbol::variable(2)}},
                  std::array{word, word, word});
  forest.add_edge(useless, any_word);
  forest.add_edge(root, ToyRule{{Symbol::variable(0)}}, std::array{triple});
  forest.add_edge(root, ToyRule{{Symbol::variable(0)}, {-1000, 0}}, std::array{useless});
  std::mt19937 random(8);
  const NgramModel model = random_language_model(random, 3);
  const auto shortest = [&](const SearchOptions& options) {
    return toy_decoder(model, options).decode(forest, {.size = 100}).back().words.size();
  };
  CHECK(shortest({.beam = 100}) == 3);
  CHECK(shortest(SearchOptions::unpruned()) == 1);
}
