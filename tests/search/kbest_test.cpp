#include "graft/graph/kbest.hpp"

#include <random>
#include <set>

#include "support/catch.hpp"

using namespace graft;

namespace {

std::vector<double> every_score(const SimpleHypergraph& graph, std::uint32_t node) {
  std::vector<double> scores;
  for (const auto edge : graph.incoming(node)) {
    std::vector<double> sums{graph.weight(edge)};
    for (const auto tail : graph.tails(edge)) {
      std::vector<double> longer;
      for (const double score : every_score(graph, tail)) {
        for (const double sum : sums) longer.push_back(sum + score);
      }
      sums = longer;
    }
    scores.insert(scores.end(), sums.begin(), sums.end());
  }
  return scores;
}

std::string spell_edges(const SimpleHypergraph& graph, const KBest<SimpleHypergraph>& kbest,
                        const Derivation& top, double& sum) {
  sum += graph.weight(top.edge);
  std::string text = std::to_string(top.edge) + '(';
  for (std::size_t i = 0; i < graph.tails(top.edge).size(); ++i)
    text += spell_edges(graph, kbest, kbest.tail(top, i), sum);
  return text + ')';
}

}  // namespace

TEST_CASE("k-best alone lists each derivation once, in order, with ties and dead ends") {
  std::mt19937 random(5);
  for (int round = 0; round < 100; ++round) {
    SimpleHypergraph graph;
    for (std::uint32_t node = 0; node < 4; ++node) {
      graph.add_node();
      for (auto edges = random() % 4; edges > 0; --edges) {
        std::vector<std::uint32_t> tails(node == 0 ? 0 : random() % 3);
        for (auto& tail : tails) tail = random() % node;
        graph.add_edge(node, tails, static_cast<double>(random() % 5));
      }
    }
    std::vector<double> expected = every_score(graph, 3);
    if (expected.size() > 2000) continue;
    std::ranges::sort(expected, std::greater());
    KBest kbest(graph);
    std::vector<double> scores;
    std::set<std::string> seen;
    while (const auto derivation = kbest.get(3, scores.size())) {
      double sum = 0;
      REQUIRE(seen.insert(spell_edges(graph, kbest, *derivation, sum)).second);
      REQUIRE(sum == derivation->score);
      scores.push_back(sum);
    }
    REQUIRE(scores == expected);
  }
}

TEST_CASE("k-best is lazy, and takes a graph of any depth") {
  SimpleHypergraph chain;
  chain.add_edge(chain.add_node(), {}, 0);
  for (std::uint32_t node = 1; node < 50000; ++node) {
    chain.add_edge(chain.add_node(), {node - 1}, 0);
    chain.add_edge(node, {node - 1}, -1.0 * node);
  }
  KBest kbest(chain);
  CHECK(kbest.get(49999, 4)->score == -3);  // 0, -1, -2, -3 and -1-2.
}

TEST_CASE("k-best refuses a cycle") {
  SimpleHypergraph graph;
  graph.add_node();
  graph.add_edge(graph.add_node(), {0}, 0);
  graph.add_edge(0, {1}, 0);
  CHECK_THROWS_WITH(KBest(graph).get(1, 0), mentions("cycle"));
}
