// Viterbi and inside-outside over any Hypergraph, in any Semiring, and with them posteriors and expected
// feature values. Only what lies under the goal is visited, in linear time and without recursion. A cycle
// there, or a goal that is no node, throws UsageError.
#pragma once

#include <Eigen/Core>
#include <cmath>
#include <concepts>
#include <cstdint>
#include <optional>
#include <ranges>
#include <span>
#include <utility>
#include <vector>

#include "graft/core/errors.hpp"
#include "graft/graph/hypergraph.hpp"
#include "graft/graph/semiring.hpp"

namespace graft {

/// Gives each edge its value in the semiring.
template <class F, class S>
concept EdgeValues = Semiring<S> && requires(const F& value_of, std::uint32_t edge) {
  { value_of(edge) } -> std::convertible_to<typename S::Value>;
};

/// The goal and the nodes under it, each after the tails of its edges.
template <Hypergraph G>
std::vector<std::uint32_t> bottom_up_nodes(const G& graph, std::uint32_t goal) {
  if (goal >= graph.node_count()) throw UsageError("the goal must be a node of the graph");
  enum class Mark : std::uint8_t { unseen, open, done };
  std::vector<Mark> marks(graph.node_count(), Mark::unseen);
  std::vector<std::uint32_t> order;
  std::vector<std::uint32_t> pending{goal};
  while (!pending.empty()) {
    const std::uint32_t node = pending.back();
    if (marks[node] != Mark::unseen) {
      if (std::exchange(marks[node], Mark::done) == Mark::open) order.push_back(node);
      pending.pop_back();
      continue;
    }
    marks[node] = Mark::open;
    for (const std::uint32_t edge : graph.incoming(node)) {
      for (const std::uint32_t tail : graph.tails(edge)) {
        if (marks[tail] == Mark::open) throw UsageError("the hypergraph has a cycle");
        if (marks[tail] == Mark::unseen) pending.push_back(tail);
      }
    }
  }
  return order;
}

namespace detail {

template <Hypergraph G, ScoreSemiring S>
auto values_from_scores(const G& graph, const S& semiring) {
  return [&graph, semiring](std::uint32_t edge) { return semiring.from_score(graph.weight(edge)); };
}

}  // namespace detail

/// Nodes that are not under the goal have the semiring's zero for both sums.
template <Semiring S>
class InsideOutside {
 public:
  using Value = typename S::Value;
  struct EdgeSum {
    std::uint32_t edge;
    std::uint32_t head;
    /// The sum over whole derivations, each counted as often as it uses the edge.
    Value through;
  };

  template <Hypergraph G>
    requires ScoreSemiring<S>
  InsideOutside(const G& graph, std::uint32_t goal, const S& semiring)
      : InsideOutside(graph, goal, semiring, detail::values_from_scores(graph, semiring)) {}

  /// `value_of(edge)` stands in for the edge's weight, and is called once for each edge.
  template <Hypergraph G, EdgeValues<S> F>
  InsideOutside(const G& graph, std::uint32_t goal, const S& semiring, const F& value_of)
      : goal_(goal), nodes_(graph.node_count(), {semiring.zero(), semiring.zero()}) {
    for (const std::uint32_t node : bottom_up_nodes(graph, goal)) {
      for (const std::uint32_t edge : graph.incoming(node)) {
        Value product = value_of(edge);
        edges_.push_back({edge, node, product});
        for (const std::uint32_t tail : graph.tails(edge)) product = semiring.times(product, inside(tail));
        nodes_[node].inside = semiring.plus(inside(node), product);
      }
    }
    nodes_[goal].outside = semiring.one();
    descend(graph, semiring);
  }

  /// The sum over all derivations of the goal.
  const Value& total() const { return inside(goal_); }
  const Value& inside(std::uint32_t node) const { return nodes_[node].inside; }
  const Value& outside(std::uint32_t node) const { return nodes_[node].outside; }
  /// The edges under the goal, from the bottom up.
  std::span<const EdgeSum> edges() const { return edges_; }

 private:
  struct NodeSums {
    Value inside;
    Value outside;
  };

  // A semiring cannot divide, so a tail's share is the product of the tails before it and of those after it.
  template <Hypergraph G>
  void descend(const G& graph, const S& semiring) {
    std::vector<Value> after;
    for (auto sum = edges_.rbegin(); sum != edges_.rend(); ++sum) {
      auto&& tails = graph.tails(sum->edge);
      const auto first = std::ranges::begin(tails);
      after.assign(1, semiring.one());
      for (auto i = std::ranges::distance(tails); i-- > 1;) {
        after.push_back(semiring.times(after.back(), inside(first[i])));
      }
      sum->through = semiring.times(sum->through, outside(sum->head));
      for (const std::uint32_t tail : tails) {
        nodes_[tail].outside = semiring.plus(outside(tail), semiring.times(sum->through, after.back()));
        sum->through = semiring.times(sum->through, inside(tail));
        after.pop_back();
      }
    }
  }

  std::uint32_t goal_;
  std::vector<NodeSums> nodes_;
  std::vector<EdgeSum> edges_;
};

/// The best derivation of a node, and its value.
template <std::copyable Value>
struct BestDerivation {
  Value value;
  /// In preorder: each edge before the derivations of its tails.
  std::vector<std::uint32_t> edges;
};

/// For a semiring whose `plus` picks one of its arguments. Nothing if the goal has no derivation above zero.
template <Hypergraph G, Semiring S, EdgeValues<S> F>
  requires std::equality_comparable<typename S::Value>
std::optional<BestDerivation<typename S::Value>> viterbi(const G& graph, std::uint32_t goal,
                                                         const S& semiring, const F& value_of) {
  using Value = typename S::Value;
  std::vector<Value> best(graph.node_count(), semiring.zero());
  std::vector<std::uint32_t> best_edge(graph.node_count(), no_id);
  for (const std::uint32_t node : bottom_up_nodes(graph, goal)) {
    for (const std::uint32_t edge : graph.incoming(node)) {
      Value product = value_of(edge);
      for (const std::uint32_t tail : graph.tails(edge)) product = semiring.times(product, best[tail]);
      if (semiring.plus(best[node], product) == best[node]) continue;
      best[node] = std::move(product);
      best_edge[node] = edge;
    }
  }
  if (best_edge[goal] == no_id) return std::nullopt;
  BestDerivation<Value> derivation{best[goal], {}};
  for (std::vector<std::uint32_t> pending{goal}; !pending.empty();) {
    const std::uint32_t edge = derivation.edges.emplace_back(best_edge[pending.back()]);
    pending.pop_back();
    auto&& tails = graph.tails(edge);
    for (auto i = std::ranges::distance(tails); i-- > 0;) pending.push_back(std::ranges::begin(tails)[i]);
  }
  return derivation;
}

template <Hypergraph G, ScoreSemiring S = ViterbiSemiring>
auto viterbi(const G& graph, std::uint32_t goal, const S& semiring = {}) {
  return viterbi(graph, goal, semiring, detail::values_from_scores(graph, semiring));
}

/// How much of the probability of all derivations an edge has.
struct EdgePosterior {
  std::uint32_t edge;
  std::uint32_t head;
  /// The expected number of uses: a probability, where no derivation uses an edge twice.
  double posterior;
};

/// With each derivation's probability proportional to exp(scale * score). Empty if there is no derivation.
template <Hypergraph G>
std::vector<EdgePosterior> edge_posteriors(const G& graph, std::uint32_t goal, double scale = 1) {
  const InsideOutside sums(graph, goal, LogSemiring{scale});
  std::vector<EdgePosterior> posteriors;
  if (sums.total() == LogSemiring::zero()) return posteriors;
  posteriors.reserve(sums.edges().size());
  for (const auto& sum : sums.edges()) {
    posteriors.push_back({sum.edge, sum.head, std::exp(sum.through - sums.total())});
  }
  return posteriors;
}

/// The expectation of `width` values that add up over a derivation. `add_values(edge, values)` adds an
/// edge's.
template <Hypergraph G, std::invocable<std::uint32_t, std::span<double>> AddValues>
Eigen::VectorXd expected_values(const G& graph, std::uint32_t goal, std::size_t width,
                                const AddValues& add_values, double scale = 1) {
  Eigen::VectorXd expected = Eigen::VectorXd::Zero(static_cast<Eigen::Index>(width));
  Eigen::VectorXd values = expected;
  for (const EdgePosterior& use : edge_posteriors(graph, goal, scale)) {
    if (use.posterior == 0) continue;
    values.setZero();
    add_values(use.edge, std::span(values.data(), width));
    expected += use.posterior * values;
  }
  return expected;
}

/// A search that has run, such as BeamSearch.
template <class S>
concept FinishedSearch = requires(S& search, std::uint32_t arc, std::span<double> values) {
  search.graph().goal();
  search.features().names().size();
  search.add_values(arc, values);
};

/// Over the derivations that the search kept, in the order of its feature names.
template <FinishedSearch Search>
Eigen::VectorXd expected_features(Search& search, double scale = 1) {
  return expected_values(
      search.graph(), search.graph().goal(), search.features().names().size(),
      [&](std::uint32_t arc, std::span<double> values) { search.add_values(arc, values); }, scale);
}

}  // namespace graft
