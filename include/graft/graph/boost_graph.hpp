// Any Hypergraph, such as a search graph, as a graph that Boost's algorithms accept.
//
// Boost has no hyperedges, so each becomes a vertex: edges lead from a node to each of its hyperedges, and
// from a hyperedge to each of its tails, in order. Node n is vertex n. It is a copy, since a view would have
// to build as large an index for in-edges.
#pragma once

#include <boost/graph/adjacency_list.hpp>
#include <cstdint>
#include "graft/graph/hypergraph.hpp"

namespace graft {

/// What a vertex stands for.
struct BoostVertex {
  bool is_hyperedge = false;
  /// The number that the node or hyperedge has in the original.
  std::uint32_t id = 0;
};

/// What an edge stands for.
struct BoostEdge {
  /// The hyperedge's weight on the edge from its head; 0 on those to its tails.
  double weight = 0;
  /// Which tail it leads to; no_id on the edge from a head.
  std::uint32_t tail = no_id;
};

using BoostGraph =
    boost::adjacency_list<boost::vecS, boost::vecS, boost::bidirectionalS, BoostVertex, BoostEdge>;

namespace detail {

inline BoostGraph boost_nodes(std::size_t count) {
  BoostGraph graph(count);
  for (std::uint32_t node = 0; node < count; ++node) graph[node].id = node;
  return graph;
}

template <RangeOf<std::uint32_t> Tails>
void add_hyperedge(BoostGraph& graph, std::uint32_t id, std::uint32_t head, Tails&& tails, double weight) {
  const auto vertex = boost::add_vertex({true, id}, graph);
  boost::add_edge(head, vertex, {weight, no_id}, graph);
  std::uint32_t index = 0;
  for (const std::uint32_t tail : tails) boost::add_edge(vertex, tail, {0, index++}, graph);
}

}  // namespace detail

/// A copy of the hypergraph, at a cost linear in its size.
template <Hypergraph G>
BoostGraph to_boost_graph(const G& hypergraph) {
  BoostGraph graph = detail::boost_nodes(hypergraph.node_count());
  for (std::uint32_t node = 0; node < hypergraph.node_count(); ++node) {
    for (const std::uint32_t edge : hypergraph.incoming(node)) {
      detail::add_hyperedge(graph, edge, node, hypergraph.tails(edge), hypergraph.weight(edge));
    }
  }
  return graph;
}

}  // namespace graft
