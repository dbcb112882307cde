// A Boost.Graph graph as a Tree, without copying it; the graph must outlive the adaptor. Edges lead from
// parent to child (wrap others in boost::make_reverse_graph), or are undirected.
//
//   BoostTree phrases(graph, root, get(&Vertex::label, graph), get(&Vertex::word, graph));
//
// Children come in the order of the out-edges. With a fifth argument, a map to word positions, it is a
// dependency tree whose children are in sentence order; a sixth maps a vertex to its relation.
#pragma once

#include <algorithm>
#include <boost/graph/graph_traits.hpp>
#include <boost/property_map/property_map.hpp>
#include <concepts>
#include <cstddef>
#include <string_view>
#include <utility>
#include <variant>
#include <vector>

#include "graft/tree/tree.hpp"

namespace graft {

namespace detail {
using boost::get;

template <class Map, class Key>
auto read_property(const Map& map, const Key& key) -> decltype(get(map, key)) {
  return get(map, key);
}
}  // namespace detail

/// A Boost graph whose out-edges can be followed.
template <class Graph>
concept IncidenceGraph =
    requires(const Graph& graph, typename boost::graph_traits<Graph>::vertex_descriptor vertex) {
      target(*out_edges(vertex, graph).first, graph);
    };

/// Gives a value for each vertex.
template <class Map, class Graph, class Value>
concept VertexMap = requires(const Map& map, typename boost::graph_traits<Graph>::vertex_descriptor vertex) {
  { detail::read_property(map, vertex) } -> std::convertible_to<Value>;
};

/// A VertexMap, or std::monostate for none.
template <class Map, class Graph, class Value>
concept OptionalVertexMap = std::same_as<Map, std::monostate> || VertexMap<Map, Graph, Value>;

template <IncidenceGraph Graph, VertexMap<Graph, std::string_view> Labels,
          VertexMap<Graph, std::string_view> Words,
          OptionalVertexMap<Graph, std::size_t> Positions = std::monostate,
          OptionalVertexMap<Graph, std::string_view> Relations = std::monostate>
class BoostTree {
 public:
  using Vertex = typename boost::graph_traits<Graph>::vertex_descriptor;

  struct Node {
    Vertex vertex;
    Vertex parent;  // Tells up from down in an undirected graph. The root is its own.
    bool operator==(const Node&) const = default;
  };

  BoostTree(const Graph& graph, Vertex root, Labels labels, Words words, Positions positions = {},
            Relations relations = {})
      : graph_(&graph),
        root_(root),
        labels_(std::move(labels)),
        words_(std::move(words)),
        positions_(std::move(positions)),
        relations_(std::move(relations)) {}

  Node root() const { return {root_, root_}; }

  std::vector<Node> children(const Node& node) const {
    std::vector<Node> nodes;
    for (auto [edge, end] = out_edges(node.vertex, *graph_); edge != end; ++edge) {
      const Vertex child = target(*edge, *graph_);
      if (boost::is_directed(*graph_) || child != node.parent) nodes.push_back({child, node.vertex});
    }
    if constexpr (has_positions) {
      std::ranges::sort(nodes, {}, [this](const Node& child) { return position(child); });
    }
    return nodes;
  }

  decltype(auto) label(const Node& node) const { return detail::read_property(labels_, node.vertex); }
  decltype(auto) word(const Node& node) const { return detail::read_property(words_, node.vertex); }

  std::size_t position(const Node& node) const
    requires(!std::same_as<Positions, std::monostate>)
  {
    return static_cast<std::size_t>(detail::read_property(positions_, node.vertex));
  }
  decltype(auto) relation(const Node& node) const
    requires(!std::same_as<Relations, std::monostate>)
  {
    return detail::read_property(relations_, node.vertex);
  }

 private:
  static constexpr bool has_positions = !std::same_as<Positions, std::monostate>;

  const Graph* graph_;
  Vertex root_;
  Labels labels_;
  Words words_;
  Positions positions_;
  Relations relations_;
};

}  // namespace graft
