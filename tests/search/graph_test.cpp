#include <boost/graph/breadth_first_search.hpp>
#include <boost/graph/graphviz.hpp>
#include <boost/graph/topological_sort.hpp>
#include <map>
#include <sstream>

#include "graft/features/counts.hpp"
#include "graft/features/rule_scores.hpp"
#include "graft/graph/inside_outside.hpp"
#include "graft/io/graphviz.hpp"
#include "graft/search/beam_search.hpp"
#include "graft/search/boost_graph.hpp"
#include "graft/search/forest_graph.hpp"
#include "graft/search/plain_forest.hpp"
#include "search/random_forest.hpp"
#include "support/catch.hpp"

namespace graft::graph_tests {
using testing::ToyRule;

const Vocabulary alphabet = testing::letters(4);

template <class Check>
void for_small_forests(const Check& check) {
  std::mt19937 random(8);
  for (int done = 0; done < 40;) {
    const auto forest = testing::random_forest(random, alphabet, 4);
    const double count = testing::count_derivations(forest);
    if (count == 0 || count > 400) continue;
    CAPTURE(done);
    check(forest);
    ++done;
  }
}

double first_column(const ToyRule& rule) { return rule.columns[0]; }

// Every derivation as its edges, in preorder.
template <Hypergraph G>
std::vector<std::vector<std::uint32_t>> edge_lists(const G& graph, std::uint32_t node) {
  std::vector<std::vector<std::uint32_t>> all;
  for (const std::uint32_t edge : graph.incoming(node)) {
    std::vector<std::vector<std::uint32_t>> partial{{edge}};
    for (const std::uint32_t tail : graph.tails(edge)) {
      std::vector<std::vector<std::uint32_t>> longer;
      for (const auto& part : edge_lists(graph, tail)) {
        for (auto both : partial) {
          both.insert(both.end(), part.begin(), part.end());
          longer.push_back(both);
        }
      }
      partial = longer;
    }
    all.insert(all.end(), partial.begin(), partial.end());
  }
  return all;
}

TEST_CASE("inside-outside and Viterbi agree with enumeration") {
  for_small_forests([](const Forest<ToyRule>& forest) {
    const ForestGraph graph(forest, first_column);
    const auto all = edge_lists(graph, graph.goal());
    REQUIRE(all.size() == testing::enumerate(forest, forest.root()).size());
    double total = 0;
    double best = ViterbiSemiring::zero();
    std::map<std::uint32_t, double> mass;
    std::map<std::uint32_t, double> best_through;
    const auto score_of = [&](const std::vector<std::uint32_t>& edges) {
      double score = 0;
      for (const std::uint32_t edge : edges) score += graph.weight(edge);
      return score;
    };
    for (const auto& edges : all) {
      const double score = score_of(edges);
      best = std::max(best, score);
      total += std::exp(0.7 * score);
      for (const std::uint32_t edge : edges) {
        mass[edge] += std::exp(0.7 * score);
        double& through = best_through.try_emplace(edge, score).first->second;
        through = std::max(through, score);
      }
    }
    CHECK(InsideOutside(graph, graph.goal(), CountingSemiring{}).total() == static_cast<double>(all.size()));
    CHECK(InsideOutside(graph, graph.goal(), LogSemiring{0.7}).total() ==
          Approx(std::log(total)).margin(1e-9));
    for (const EdgePosterior& use : edge_posteriors(graph, graph.goal(), 0.7)) {
      CHECK(use.posterior == Approx(mass[use.edge] / total).margin(1e-9));
      mass.erase(use.edge);
    }
    CHECK(mass.empty());
    const InsideOutside maxima(graph, graph.goal(), ViterbiSemiring{});
    for (const auto& sum : maxima.edges()) {
      if (best_through.contains(sum.edge)) CHECK(sum.through == Approx(best_through[sum.edge]));
    }
    const auto found = viterbi(graph, graph.goal());
    REQUIRE(found);
    CHECK(found->value == Approx(best));
    CHECK(score_of(found->edges) == Approx(best));
    CHECK(std::ranges::count(all, found->edges) == 1);
  });
}

// Its state splits the nodes of the search graph, and it scores on the arcs into the goal.
struct OddOutput {
  static constexpr std::array names{"odd"};
  using State = bool;
  static State score(const ToyRule& rule, std::span<const State> tails, FeatureValues& /*values*/) {
    return (rule.symbols.size() - tails.size() + std::ranges::count(tails, true)) % 2 == 1;
  }
  static void finish(const State& odd, FeatureValues& values) { values.add(0, odd ? 1 : 0); }
};

TEST_CASE("a search graph gives expected feature values, and Boost can sort it") {
  FeatureSet features(RuleScores({"p", "q"}), WordCount{}, OddOutput{});
  const Eigen::Vector4d weights(1, -0.3, 0.4, 0.6);
  features.set_weights(weights);
  BeamSearch<ToyRule, decltype(features)> search(features);
  for_small_forests([&](const Forest<ToyRule>& forest) {
    const SearchGraph& graph = search.run(forest, SearchOptions::unpruned());
    Eigen::Vector4d sum = Eigen::Vector4d::Zero();
    double total = 0;
    for (const auto& one : testing::enumerate(forest, forest.root())) {
      const auto length = static_cast<double>(one.words.size());
      const Eigen::Vector4d values(one.columns[0], one.columns[1], length, std::fmod(length, 2));
      const double mass = std::exp(0.5 * weights.dot(values));
      total += mass;
      sum += mass * values;
    }
    const Eigen::VectorXd expected = expected_features(search, 0.5);
    for (int i = 0; i < 4; ++i) CHECK(expected[i] == Approx(sum[i] / total).margin(1e-5));
    CHECK(viterbi(graph, graph.goal())->value == Approx(graph.best_score(graph.goal())));

    const BoostGraph converted = to_boost_graph(graph);
    std::vector<std::size_t> order;
    boost::topological_sort(converted, std::back_inserter(order));
    std::vector<double> best(order.size());
    for (const std::size_t vertex : order) {
      const bool joins = converted[vertex].is_hyperedge;
      best[vertex] = joins ? 0 : ViterbiSemiring::zero();
      for (const auto edge : boost::make_iterator_range(out_edges(vertex, converted))) {
        const double below = converted[edge].weight + best[target(edge, converted)];
        best[vertex] = joins ? best[vertex] + below : std::max(best[vertex], below);
      }
    }
    CHECK(best[graph.goal()] == Approx(graph.best_score(graph.goal())));
  });
}

TEST_CASE("Boost searches and prints a forest") {
  for_small_forests([](const Forest<ToyRule>& forest) {
    const BoostGraph graph = to_boost_graph(forest);
    REQUIRE(num_vertices(graph) == forest.node_count() + forest.edge_count());
    std::vector<boost::default_color_type> colours(num_vertices(graph));
    boost::breadth_first_search(graph, forest.root(), boost::color_map(colours.data()));
    const auto under_root = bottom_up_nodes(ForestGraph(forest), forest.root());
    for (NodeId node = 0; node < forest.node_count(); ++node) {
      CHECK((colours[node] == boost::black_color) == (std::ranges::count(under_root, node) == 1));
    }
    std::ostringstream dot;
    boost::write_graphviz(dot, graph);
    CHECK(static_cast<std::size_t>(std::ranges::count(dot.str(), '>')) == num_edges(graph));
  });
}

// The widest bottleneck: a semiring of one's own, with values that are not scores.
struct Bottleneck {
  using Value = int;
  static int zero() { return 0; }
  static int one() { return 1000; }
  static int plus(int first, int second) { return std::max(first, second); }
  static int times(int first, int second) { return std::min(first, second); }
};

TEST_CASE("sums take a user's semiring, any depth and no derivation, and refuse a cycle") {
  STATIC_REQUIRE((Semiring<Bottleneck> && !ScoreSemiring<Bottleneck> && !Semiring<int>));
  SimpleHypergraph graph;
  std::uint32_t top = graph.add_node();
  CHECK_FALSE(viterbi(graph, top));
  CHECK(edge_posteriors(graph, top).empty());
  CHECK_THROWS_AS(viterbi(graph, top + 1), UsageError);
  graph.add_edge(top, {}, 0);
  for (int i = 0; i < 50'000; ++i) {
    graph.add_edge(graph.add_node(), {top}, -1);
    ++top;
  }
  CHECK(edge_posteriors(graph, top).front().posterior == Approx(1));
  const std::uint32_t shortcut = graph.add_edge(top, {0}, 0);
  const auto widest =
      viterbi(graph, top, Bottleneck{}, [&](std::uint32_t edge) { return edge == shortcut ? 3 : 7; });
  CHECK(widest->value == 7);
  CHECK(widest->edges.size() == 50'001);
  graph.add_edge(0, {top}, 0);
  CHECK_THROWS_AS(viterbi(graph, top), UsageError);
}

TEST_CASE("a plain forest prints as the original does, with quotes escaped") {
  for_small_forests([](const Forest<ToyRule>& forest) {
    CHECK(to_graphviz(plain_forest(forest), {}, 9) == to_graphviz(forest, {}, 9));
  });
  Forest<ToyRule> forest(alphabet);
  forest.add_edge(forest.add_node(), ToyRule{{Symbol::word(forest.word_id(R"("\N&lt;)"))}});
  CHECK_THAT(to_graphviz(plain_forest(forest)), Catch::Contains(R"(label="\"\\N&amp;lt;\n")"));
}

}  // namespace graft::graph_tests
