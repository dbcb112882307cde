// A search graph as a forest again, for any decoder over the same rule type to search with other features.
//
// Each hypothesis becomes a node, in the stage of the node that it translates, and each arc an edge with one
// rule. Places are what they were. The rules are copies, so the first forest must outlive the second if they
// point into its arena.
#pragma once

#include <algorithm>
#include <concepts>
#include <cstdint>
#include <functional>
#include <vector>

#include "graft/core/id_map.hpp"
#include "graft/search/detail/scores.hpp"
#include "graft/search/search_graph.hpp"

namespace graft {

template <Rule R>
struct SearchedForest {
  /// The arc that an edge was, and for an edge into the root, the arc from there into the goal.
  struct Origin {
    ArcId arc;
    ArcId goal_arc;
  };

  Forest<R> forest;
  /// By edge: where it came from, and what it scored there.
  std::vector<Origin> origins{};
  std::vector<double> weights{};
  /// Whether it has every derivation of the graph.
  bool is_whole = true;
};

namespace detail {

/// The arcs through which the best derivations go, about `most` of them, by hypothesis. Each is in a whole
/// derivation of chosen arcs.
class BestArcs {
 public:
  BestArcs(const SearchGraph& graph, std::size_t most);

  struct Choice {
    HypothesisId head;
    ArcId arc;
  };
  /// Heads before their tails.
  const std::vector<Choice>& chosen() const { return chosen_; }
  bool is_whole() const { return is_whole_; }

 private:
  double merit(HypothesisId head, ArcId arc) const;

  void choose(double bar);

  const SearchGraph& graph_;
  std::vector<double> outside_;
  std::vector<bool> is_needed_;
  std::vector<Choice> chosen_;
  bool is_whole_ = true;
};

}  // namespace detail

/// `graph` is that of a search of `forest`. About `most_arcs` are kept, those of the best derivations.
template <Rule R>
  requires std::copy_constructible<R>
[[nodiscard]] SearchedForest<R> searched_forest(const SearchGraph& graph, const Forest<R>& forest,
                                                std::size_t most_arcs = SIZE_MAX) {
  const detail::BestArcs best(graph, most_arcs);
  SearchedForest<R> result{.forest = forest.empty_copy(), .is_whole = best.is_whole()};
  Forest<R>& made = result.forest;
  std::vector<ArcId> goal_arcs(graph.node_count(), no_id);
  for (const ArcId arc : graph.incoming(graph.goal())) goal_arcs[graph.tails(arc).front()] = arc;

  std::vector<NodeId> nodes(graph.node_count(), no_id);
  std::vector<NodeId> tails;
  IdMap<BundleId> bundles;
  NodeId root = no_id;
  for (auto choice = best.chosen().rbegin(); choice != best.chosen().rend(); ++choice) {
    if (choice->head == graph.goal()) break;
    const SearchGraph::Arc& arc = graph.arc(choice->arc);
    const NodeId was = graph.hypothesis(choice->head).node;
    NodeId& head = was == forest.root() ? root : nodes[choice->head];
    if (head == no_id) {
      head = made.add_node(forest.stage(was));
      made.set_tree_node(head, forest.tree_node(was));
    }
    tails.clear();
    for (const HypothesisId tail : graph.tails(choice->arc)) tails.push_back(nodes[tail]);
    auto [bundle, fresh] = bundles.insert(pack_pair(arc.edge, arc.rule), {});
    if (fresh) bundle = made.add_rule(forest.rule(arc.rule));
    made.add_edge(head, bundle, tails, forest.details(arc.edge));
    const ArcId goal_arc = goal_arcs[choice->head];
    result.origins.push_back({choice->arc, goal_arc});
    result.weights.push_back(arc.weight + (goal_arc == no_id ? 0 : graph.weight(goal_arc)));
  }
  if (root != no_id) made.set_root(root);
  return result;
}

}  // namespace graft

#ifndef GRAFT_COMPILED
#include "graft/search/detail/searched_forest_definitions.hpp"
#endif
