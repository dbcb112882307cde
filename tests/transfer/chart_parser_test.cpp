#include "graft/parse/chart_parser.hpp"

#include <map>
#include <random>

#include "graft/core/tokens.hpp"
#include "support/catch.hpp"

namespace chart_parser_test {
using namespace graft;

struct PlainRule {
  std::vector<Symbol> symbols;
  std::size_t arity() const { return count_variables(symbols); }
  const std::vector<Symbol>& target() const { return symbols; }
};

/// Each side translates as itself.
struct EchoRules {
  using Rule = PlainRule;
  struct Side {
    Category head;
    std::vector<Symbol> symbols;
  };
  struct Sentence {
    static Rule rule(const ChartStep& step) { return {{step.target.begin(), step.target.end()}}; }
  };

  EchoRules() { words.add_all(std::array{"a", "b"}); }
  void add(Category head, const std::vector<Symbol>& symbols) {
    trie.add(head, symbols, static_cast<std::uint32_t>(sides.size()));
    sides.push_back({head, symbols});
  }

  const ChartGrammar& grammar() const { return trie; }
  const Vocabulary& source_words() const { return words; }
  const Vocabulary& target_words() const { return words; }
  static Category unknown_category() { return 99; }
  static Sentence sentence(std::span<const std::string_view> /*words*/, Arena& /*arena*/) { return {}; }
  std::array<Rule, 1> bundle(std::uint32_t number) const {
    Rule rule{sides[number].symbols};
    std::uint32_t next = 0;
    for (Symbol& symbol : rule.symbols) symbol = symbol.is_word() ? symbol : Symbol::variable(next++);
    return {rule};
  }

  Vocabulary words;
  ChartGrammar trie;
  std::vector<Side> sides;
};

constexpr Symbol a = Symbol::word(0);
constexpr Symbol b = Symbol::word(1);
constexpr Symbol category(Category number) { return Symbol::variable(number); }

double count_derivations(const Forest<PlainRule>& forest, NodeId node, std::map<NodeId, double>& known) {
  if (known.contains(node)) return known[node];
  double total = 0;
  for (EdgeId edge = 0; edge < forest.edge_count(); ++edge) {
    if (forest.edge(edge).head != node) continue;
    double ways = 1;
    for (const NodeId tail : forest.tails(edge)) ways *= count_derivations(forest, tail, known);
    total += ways;
  }
  return known[node] = total;
}

double count_derivations(const Forest<PlainRule>& forest) {
  std::map<NodeId, double> known;
  return count_derivations(forest, forest.root(), known);
}

/// Top-down, by trying every split. The grammar has no unary cycle.
double brute_force(const EchoRules& rules, std::span<const Symbol> side, std::span<const Symbol> words) {
  if (side.empty() || words.size() < side.size()) return side.empty() && words.empty() ? 1 : 0;
  if (side[0].is_word())
    return side[0] == words[0] ? brute_force(rules, side.subspan(1), words.subspan(1)) : 0;
  double total = 0;
  for (std::size_t size = 1; size <= words.size(); ++size) {
    const double rest = brute_force(rules, side.subspan(1), words.subspan(size));
    for (const auto& rule : rules.sides) {
      if (rest > 0 && rule.head == side[0].id())
        total += rest * brute_force(rules, rule.symbols, words.first(size));
    }
  }
  return total;
}

TEST_CASE("the chart holds every derivation of random grammars once") {
  std::mt19937 random(7);
  int parsed = 0;
  for (int trial = 0; trial < 80; ++trial) {
    EchoRules rules;
    rules.add(0, {a});
    rules.add(random() % 3, {b});
    for (int i = 0; i < 10; ++i) {
      std::vector<Symbol> side(1 + random() % 4);
      for (Symbol& symbol : side)
        symbol = random() % 3 == 0 ? Symbol::word(random() % 2) : category(random() % 3);
      const Category head = random() % 3;
      if (side.size() > 1 || side[0].is_word() || side[0].id() < head) rules.add(head, side);
    }
    std::vector<Symbol> sentence(1 + random() % 5);
    std::vector<std::string_view> words;
    for (Symbol& symbol : sentence) {
      symbol = Symbol::word(random() % 2);
      words.push_back(rules.words.spell(symbol.id()));
    }
    double expected = 0;
    for (Category head = 0; head < 3; ++head)
      expected += brute_force(rules, std::array{category(head)}, sentence);

    const ChartParser parser(rules, {.max_splits = 1000, .glue = Glue::fallback});
    const auto forest = parser.forest(words);
    REQUIRE(has_whole_parse(forest) == (expected > 0));
    if (expected > 0) {
      CHECK(count_derivations(forest) == expected);
      ++parsed;
    } else {
      CHECK(count_derivations(forest) > 0);
    }
  }
  CHECK(parsed > 30);
}

TEST_CASE("unary cycles end, and lose no category") {
  EchoRules rules;
  rules.add(0, {a});
  rules.add(0, {category(0)});
  rules.add(1, {category(0)});
  rules.add(2, {category(1)});
  rules.add(0, {category(2)});
  rules.add(3, {category(2), category(1)});
  const ChartParser parser(rules, {.glue = Glue::fallback});
  CHECK(count_derivations(parser.forest(split_tokens("a"))) == 3);
  const auto forest = parser.forest(split_tokens("a a"));
  CHECK(has_whole_parse(forest));
  CHECK(count_derivations(forest) == 1);
}

TEST_CASE("a rule of 20 variables parses, in no more ways than allowed") {
  EchoRules rules;
  rules.add(0, {a});
  rules.add(0, {a, a});
  rules.add(1, std::vector(20, category(0)));
  const ChartParser parser(rules, {.max_span = 30, .max_splits = 5, .glue = Glue::fallback});
  CHECK(count_derivations(parser.forest(std::vector<std::string>(30, "a"))) == 5);
}

TEST_CASE("pieces cover what no parse does") {
  EchoRules rules;
  rules.add(0, {a});
  rules.add(0, {category(0), category(0)});
  const ChartParser parser(rules);
  CHECK(count_derivations(parser.forest(split_tokens("a a"))) == 2);
  const auto unknown = parser.forest(split_tokens("a c a"));
  CHECK_FALSE(has_whole_parse(unknown));
  CHECK(count_derivations(unknown) == 1);
  CHECK(parser.forest(split_tokens("")).node_count() == 0);
  CHECK_FALSE(has_whole_parse(ChartParser(rules, {.max_span = 2}).forest(split_tokens("a a a"))));
  CHECK_THROWS_AS(ChartParser(rules, {.max_size = 50}).forest(std::vector<std::string>(20, "a")), LimitError);
  CHECK_THROWS_AS(ChartParser(rules, {.max_span = 0}), UsageError);
  CHECK_THROWS_AS(rules.add(0, {}), UsageError);
}

}  // namespace chart_parser_test
