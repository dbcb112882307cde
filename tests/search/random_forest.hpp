// Seeded random forests, and every one of their derivations by plain enumeration.
#pragma once

#include <algorithm>
#include <numeric>
#include <random>
#include <string>
#include <vector>

#include "graft/search/forest.hpp"

namespace graft::testing {

struct ToyRule {
  std::vector<Symbol> symbols;
  std::array<double, 2> columns{};
  Links word_links{};
  std::size_t arity() const { return count_variables(symbols); }
  const std::vector<Symbol>& target() const { return symbols; }
  const std::array<double, 2>& scores() const { return columns; }
  const Links& links() const { return word_links; }
};

struct GivenForest {
  using Rule = ToyRule;
};

inline Vocabulary letters(int count) {
  Vocabulary words;
  for (int i = 0; i < count; ++i) words.add(std::string(1, static_cast<char>('a' + i)));
  return words;
}

inline ToyRule random_rule(std::mt19937& random, std::size_t arity, std::uint32_t word_count) {
  std::uniform_real_distribution<double> score(-2, 0);
  ToyRule rule{{}, {score(random), score(random)}};
  for (std::uint32_t i = 0; i < arity; ++i) rule.symbols.push_back(Symbol::variable(i));
  for (auto words = random() % 3; words > 0; --words)
    rule.symbols.push_back(Symbol::word(random() % word_count));
  std::shuffle(rule.symbols.begin(), rule.symbols.end(), random);
  return rule;
}

/// Stages hold one or two nodes, and a node may have no edge.
inline Forest<ToyRule> random_forest(std::mt19937& random, const Vocabulary& words, Stage stages) {
  Forest<ToyRule> forest(words);
  for (Stage stage = 0; stage < stages; ++stage) {
    const std::size_t earlier = forest.node_count();
    for (auto nodes = 1 + random() % 2; nodes > 0; --nodes) {
      const NodeId node = forest.add_node(stage);
      for (auto edges = random() % 12 == 0 ? 0 : 1 + random() % 2; edges > 0; --edges) {
        std::vector<NodeId> tails(earlier == 0 ? 0 : random() % 4);
        for (NodeId& tail : tails) tail = random() % earlier;
        std::vector<ToyRule> rules;
        for (auto n = 1 + random() % 3; n > 0; --n)
          rules.push_back(random_rule(random, tails.size(), words.size()));
        forest.add_edge(node, forest.add_bundle(rules), tails);
      }
    }
  }
  return forest;
}

inline double count_derivations(const Forest<ToyRule>& forest) {
  std::vector<double> counts(forest.node_count());
  for (EdgeId edge = 0; edge < forest.edge_count(); ++edge) {
    auto count = static_cast<double>(forest.rules(forest.edge(edge).bundle).size());
    for (const NodeId tail : forest.tails(edge)) count *= counts[tail];
    counts[forest.edge(edge).head] += count;
  }
  return counts[forest.root()] == 0 ? 0 : std::ranges::max(counts);
}

struct Enumerated {
  std::vector<std::string> words;
  std::array<double, 2> columns{};
};

inline std::vector<Enumerated> enumerate(const Forest<ToyRule>& forest, NodeId node) {
  std::vector<Enumerated> all;
  for (EdgeId edge = 0; edge < forest.edge_count(); ++edge) {
    if (forest.edge(edge).head != node) continue;
    for (const ToyRule& rule : forest.rules(forest.edge(edge).bundle)) {
      std::vector<Enumerated> partial{{{}, rule.columns}};
      for (const Symbol symbol : rule.symbols) {
        const auto parts = symbol.is_word()
                               ? std::vector<Enumerated>{{{std::string(forest.spell(symbol.id()))}}}
                               : enumerate(forest, forest.tails(edge)[symbol.id()]);
        std::vector<Enumerated> longer;
        for (const Enumerated& start : partial) {
          for (const Enumerated& part : parts) {
            Enumerated& both = longer.emplace_back(start);
            both.words.insert(both.words.end(), part.words.begin(), part.words.end());
            both.columns = {start.columns[0] + part.columns[0], start.columns[1] + part.columns[1]};
          }
        }
        partial = longer;
      }
      all.insert(all.end(), partial.begin(), partial.end());
    }
  }
  return all;
}

}  // namespace graft::testing
