// The Viterbi and inside-outside algorithms over any Hypergraph, in any Semiring, and with them the
// posteriors of edges. They visit only the nodes under the goal, in linear time and without
// recursion. They throw UsageError if there is a cycle under the goal, or if the goal is not a node of the
// graph.
#pragma once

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

/// A function that gives each edge its value in the semiring.
template <class F, class S>
concept EdgeValues = Semiring<S> && requires(const F& value_of, std::uint32_t edge) {
  { value_of(edge) } -> std::convertible_to<typename S::Value>;
};

/// Returns the goal and the nodes under it, each after the tails of its edges.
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

/// Returns the first edge into `node` that gives it the highest score, or no_id if no edge gives it one.
template <Hypergraph G, std::invocable<std::uint32_t> BestScore>
std::uint32_t best_incoming_edge(const G& graph, std::uint32_t node, const BestScore& best_score_of) {
  std::uint32_t best_edge = no_id;
  double best = ViterbiSemiring::zero();
  for (const std::uint32_t edge : graph.incoming(node)) {
    double score = graph.weight(edge);
    for (const std::uint32_t tail : graph.tails(edge)) score += best_score_of(tail);
    if (score <= best) continue;
    best = score;
    best_edge = edge;
  }
  return best_edge;
}

}  // namespace detail

/// The inside and outside sums of each node. A node that is not under the goal has the semiring's zero for
/// both.
template <Semiring S>
class InsideOutside {
 public:
  using Value = typename S::Value;
  struct EdgeSum {
    std::uint32_t edge;
    std::uint32_t head;
    /// The sum over the whole derivations that use the edge, each counted as often as it does so.
    Value through;
  };

  /// An object that is made this way has no sums until restart() is called.
  InsideOutside() = default;

  template <Hypergraph G>
    requires ScoreSemiring<S>
  InsideOutside(const G& graph, std::uint32_t goal, const S& semiring)
      : InsideOutside(graph, goal, semiring, detail::values_from_scores(graph, semiring)) {}

  /// `value_of(edge)` takes the place of the edge's weight, and is called once for each edge.
  template <Hypergraph G, EdgeValues<S> F>
  InsideOutside(const G& graph, std::uint32_t goal, const S& semiring, const F& value_of) {
    compute(graph, bottom_up_nodes(graph, goal), goal, semiring, value_of);
  }

  /// Computes the sums of another graph in the memory that this object has. `bottom_up` must have the goal
  /// and all nodes under it, each after the tails of its edges. Any other node in it gets its inside sum too.
  template <Hypergraph G>
    requires ScoreSemiring<S>
  void restart(const G& graph, std::span<const std::uint32_t> bottom_up, std::uint32_t goal,
               const S& semiring) {
    compute(graph, bottom_up, goal, semiring, detail::values_from_scores(graph, semiring));
  }

  /// Returns the sum over all derivations of the goal.
  const Value& total() const { return inside(goal_); }
  const Value& inside(std::uint32_t node) const { return nodes_[node].inside; }
  const Value& outside(std::uint32_t node) const { return nodes_[node].outside; }
  /// Returns the edges under the goal, from the bottom up.
  std::span<const EdgeSum> edges() const { return edges_; }

 private:
  struct NodeSums {
    Value inside;
    Value outside;
  };

  template <Hypergraph G, EdgeValues<S> F>
  void compute(const G& graph, std::span<const std::uint32_t> bottom_up, std::uint32_t goal,
               const S& semiring, const F& value_of) {
    goal_ = goal;
    nodes_.assign(graph.node_count(), {semiring.zero(), semiring.zero()});
    edges_.clear();
    for (const std::uint32_t node : bottom_up) {
      Value sum = semiring.zero();
      for (const std::uint32_t edge : graph.incoming(node)) {
        Value product = value_of(edge);
        edges_.push_back({edge, node, product});
        for (const std::uint32_t tail : graph.tails(edge)) product = semiring.times(product, inside(tail));
        sum = semiring.plus(sum, product);
      }
      nodes_[node].inside = std::move(sum);
    }
    nodes_[goal].outside = semiring.one();
    for (EdgeSum& sum : edges_ | std::views::reverse) pass_outside_down(graph.tails(sum.edge), sum, semiring);
  }

  /// A semiring has no division, so the outside value that an edge passes to one tail is built from the
  /// product of the tails before it and the product of those after it.
  template <std::ranges::random_access_range Tails>
  void pass_outside_down(Tails&& tails, EdgeSum& sum, const S& semiring) {
    const auto first = std::ranges::begin(tails);
    const std::ptrdiff_t arity = std::ranges::distance(tails);
    if (std::ssize(after_) < arity) after_.resize(arity, semiring.one());
    Value after = semiring.one();
    for (auto i = arity; i-- > 0;) {
      after_[i] = after;
      after = semiring.times(after, inside(first[i]));
    }
    Value before = semiring.times(sum.through, outside(sum.head));
    for (std::ptrdiff_t i = 0; i < arity; ++i) {
      NodeSums& tail = nodes_[first[i]];
      tail.outside = semiring.plus(tail.outside, semiring.times(before, after_[i]));
      before = semiring.times(before, tail.inside);
    }
    sum.through = std::move(before);
  }

  std::uint32_t goal_ = 0;
  std::vector<NodeSums> nodes_;
  std::vector<EdgeSum> edges_;
  /// For each tail of one edge, this has the product of the inside sums of the tails after it.
  std::vector<Value> after_;
};

/// The best derivation of a node, and its value.
template <std::copyable Value>
struct BestDerivation {
  Value value;
  /// The edges are in preorder: each comes before the derivations of its tails.
  std::vector<std::uint32_t> edges;
};

/// Returns the best derivation of the goal, or nothing if it has none whose value is better than zero. The
/// semiring's `plus` must return one of its arguments.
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

/// The share of the probability of all derivations that goes through an edge.
struct EdgePosterior {
  std::uint32_t edge;
  std::uint32_t head;
  /// The expected number of uses of the edge. It is a probability if no derivation uses an edge twice.
  double posterior;
};

/// Returns the posterior of each edge under the goal, where the probability of a derivation is proportional
/// to exp(scale * score). The result is empty if there is no derivation.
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

}  // namespace graft
