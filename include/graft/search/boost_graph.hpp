// A forest as a graph that Boost's algorithms accept, in the form of graph/boost_graph.hpp.
#pragma once

#include "graft/graph/boost_graph.hpp"
#include "graft/search/forest.hpp"

namespace graft {

/// A vertex for each edge of the forest, without weights. For one for each rule, convert a ForestGraph.
template <Rule R>
BoostGraph to_boost_graph(const Forest<R>& forest) {
  BoostGraph graph = detail::boost_nodes(forest.node_count());
  for (EdgeId edge = 0; edge < forest.edge_count(); ++edge) {
    detail::add_hyperedge(graph, edge, forest.edge(edge).head, forest.tails(edge), 0);
  }
  return graph;
}

}  // namespace graft
