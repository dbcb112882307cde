// Mistakes in a user's features and rules that are caught as the search runs. tests/concepts has the others.
#include "search/toy_features.hpp"

namespace slips {

using namespace graft;
using namespace graft::testing;

const Vocabulary two_letters = letters(2);

Forest<ToyRule> forest_of(const std::vector<ToyRule>& rules, std::uint32_t key = no_id) {
  Forest<ToyRule> forest(two_letters);
  const NodeId leaf = forest.add_node();
  forest.add_edge(leaf, ToyRule{{Symbol::word(0)}});
  forest.add_edge(forest.add_node(), forest.add_bundle(rules, key), std::vector(rules[0].arity(), leaf));
  return forest;
}

/// Does what it is told with each rule.
struct Careless {
  static constexpr std::array names{"careless"};
  void score(const ToyRule& /*rule*/, FeatureValues& values) const { act(values); }
  std::function<void(FeatureValues&)> act;
};

auto careless_decoder(std::function<void(FeatureValues&)> act) {
  return Decoder(GivenForest{}, FeatureSet(Careless{std::move(act)}, RuleScores({"p"})),
                 {{"careless", 1}, {"p", 1}});
}

TEST_CASE("a wrong value names its feature") {
  const auto forest = forest_of({{{Symbol::variable(0)}}});
  const auto decode = [&](std::function<void(FeatureValues&)> act) {
    return careless_decoder(std::move(act)).decode(forest);
  };
  CHECK_THROWS_AS(decode([](auto& values) { values.add(1, 1); }), UsageError);
  CHECK_THROWS_WITH(decode([](auto& values) { values.add(1, 1); }),
                    "the feature 'careless' added a value at index 1, but it has 1 name");
  CHECK_THROWS_WITH(decode([](auto& values) { values.add(0, std::nan("")); }),
                    mentions("the feature 'careless' is infinite or not a number"));
  CHECK_THROWS_WITH(decode([](auto& values) { values.add("name", 1); }),
                    mentions("'careless' added a value by name, but it has no sparse_prefix"));
  CHECK_THROWS_WITH(careless_decoder({}).set_named_weights({{"p", std::nan("")}}), mentions("weight of 'p'"));
}

TEST_CASE("a rule that breaks its laws is named") {
  const auto decode = [](const std::vector<ToyRule>& rules) {
    return toy_features_decoder({}).decode(forest_of(rules));
  };
  const Symbol first = Symbol::variable(0);
  CHECK_THROWS_WITH(decode({{{first, Symbol::word(1), first}}}),
                    "the rule 'X0 b X0' has the variable 0 twice");
  CHECK_THROWS_WITH(decode({{{Symbol::variable(1)}}}), "the rule 'X1' has the variable 1, past its arity");
  CHECK_THROWS_WITH(decode({{{first}}, {{Symbol::word(0)}}}),
                    mentions("the rule 'a' has arity 0, but the first"));
  CHECK_THROWS_AS(decode({{{Symbol::word(9)}}}), UsageError);
  CHECK_THROWS_WITH(decode({{{Symbol::word(9)}}}), mentions("the rule '#9' has the word id 9, outside"));
  CHECK_THROWS_WITH(two_letters.spell(2), "the word id 2 is outside its vocabulary of 2 words");
}

struct Unary {
  std::vector<Symbol> symbols;
  static std::size_t arity() { return 1; }
  const std::vector<Symbol>& target() const { return symbols; }
};

TEST_CASE("a rule that lacks a variable is named") {
  const Forest<Unary> forest(two_letters);
  CHECK_THROWS_WITH(detail::check_rule(forest, Unary{{Symbol::word(0)}}, 1),
                    "the rule 'a' lacks the variable 0");
}

TEST_CASE("a key that is used again, or a smuggled sentence, never gives old scores") {
  double smuggled = 0;
  const auto after_first_use = [&](const ToyRule& rule, double later) {
    const auto decoder = careless_decoder([&](auto& values) { values.add(0, smuggled); });
    smuggled = 0;
    REQUIRE(decoder.decode(forest_of({{{Symbol::word(0)}, {1, 0}}}, 5)).size() == 1);
    smuggled = later;
    return decoder.decode(forest_of({rule}, 5));
  };
  CHECK(after_first_use({{Symbol::word(0)}, {1, 0}}, 0).at(0).score == 1);
  CHECK_THROWS_WITH(after_first_use({{Symbol::word(1)}, {1, 0}}, 0), mentions("key 5 names different rules"));
  CHECK_THROWS_WITH(after_first_use({{Symbol::word(0)}, {2, 0}}, 0),
                    mentions("key was used for other rules"));
  CHECK_THROWS_WITH(after_first_use({{Symbol::word(0)}, {1, 0}}, 3),
                    mentions("must have a begin() or take a Place"));
}

struct NotConst {
  static constexpr std::array names{"finished"};
  using State = int;
  static State score(const ToyRule& /*rule*/, std::span<const State> /*tails*/, FeatureValues& /*values*/) {
    return 3;
  }
  static void finish(State& state, FeatureValues& values) { values.add(0, ++state); }
};

struct NeedsSentence {
  static constexpr std::array names{"needs"};
  static void begin(const SourceSentence& /*sentence*/) {}
  static void score(const ToyRule& /*rule*/, FeatureValues& /*values*/) {}
};

TEST_CASE("finish() is called though its state is not const, and begin() never without a sentence") {
  const auto forest = forest_of({{{Symbol::variable(0)}}});
  CHECK(Decoder(GivenForest{}, FeatureSet(NotConst{}), {{"finished", 1}}).decode(forest).at(0).score == 4);
  CHECK_THROWS_WITH(Decoder(GivenForest{}, FeatureSet(NeedsSentence{})).decode(forest),
                    mentions("'needs' needs the sentence"));
}

}  // namespace slips
