// The longer functions of parse/forest_views.hpp.
#pragma once

#include <map>
#include <string>
#include <utility>

#include "graft/core/detail/stable_sort.hpp"
#include "graft/graph/kbest.hpp"
#include "graft/parse/forest_views.hpp"
#include "graft/tree/parse_packer.hpp"
#include "graft/tree/phrase_view.hpp"

namespace graft {

namespace detail {

/// The best way from the goal down to a node: its last edge, and the sum of its edges' shortfalls.
struct WayDown {
  std::uint32_t edge = no_id;
  double shortfall = 0;
};

inline std::vector<WayDown> best_ways_down(const ParseForest& forest) {
  std::vector<WayDown> ways(forest.node_count());
  for (std::uint32_t edge = forest.edge_count(); edge-- > 0;) {
    const double shortfall = ways[forest.head(edge)].shortfall + forest.shortfall(edge);
    for (const std::uint32_t tail : forest.tails(edge)) {
      if (ways[tail].edge == no_id || shortfall >= ways[tail].shortfall) ways[tail] = {edge, shortfall};
    }
  }
  return ways;
}

inline std::vector<std::uint32_t> edges_of(const KBest<ParseForest>& kbest, const Derivation& whole) {
  std::vector<std::uint32_t> edges;
  for (std::vector<std::uint32_t> pending{whole.id}; !pending.empty();) {
    const std::uint32_t id = pending.back();
    pending.pop_back();
    edges.push_back(kbest.derivation(id).edge);
    const auto tails = kbest.tail_ids(id);
    pending.insert(pending.end(), tails.rbegin(), tails.rend());
  }
  return edges;
}

}  // namespace detail

GRAFT_DEFINITION std::vector<ForestTree> likely_trees(const ParseForest& forest, std::size_t count) {
  constexpr std::size_t most_further_trees = 5000;
  std::vector<ForestTree> trees;
  if (forest.empty()) return trees;
  std::vector<bool> is_covered(forest.edge_count());
  const auto add = [&](std::vector<std::uint32_t> edges) {
    ForestTree& tree = trees.emplace_back(ForestTree{std::move(edges)});
    for (const std::uint32_t edge : tree.edges) {
      is_covered[edge] = true;
      tree.score += forest.weight(edge);
    }
  };
  KBest kbest(forest);
  while (trees.size() < count) {
    const auto derivation = kbest.get(forest.goal(), trees.size());
    if (!derivation) break;
    add(detail::edges_of(kbest, *derivation));
  }
  const std::vector<detail::WayDown> ways = detail::best_ways_down(forest);
  const auto all_edges = std::views::iota(0U, forest.edge_count());
  std::vector<std::uint32_t> best_first(all_edges.begin(), all_edges.end());
  detail::stable_sort(best_first, std::greater(), [&](std::uint32_t edge) {
    return ways[forest.head(edge)].shortfall + forest.shortfall(edge);
  });
  for (const std::uint32_t edge : best_first) {
    if (is_covered[edge]) continue;
    if (trees.size() >= count + most_further_trees)
      throw LimitError("the forest has too many edges to read as dependency trees; prune it");
    std::vector<std::uint32_t> path{edge};
    while (forest.head(path.back()) != forest.goal()) path.push_back(ways[forest.head(path.back())].edge);
    add(forest.derivation(path));
  }
  return trees;
}

namespace detail {

template <std::invocable<DependencyTree> Change>
ParseForest pack_changed_trees(const ParseForest& forest, std::size_t count, const Change& change) {
  ParsePacker packer;
  for (const ForestTree& tree : likely_trees(forest, count))
    packer.add(change(std::get<DependencyTree>(forest.tree(tree.edges))), tree.score);
  return packer.finish();
}

}  // namespace detail

GRAFT_DEFINITION ParseForest phrase_view(const ParseForest& forest, std::size_t count) {
  if (forest.kind() == TreeKind::phrases) return forest;
  return detail::pack_changed_trees(forest, count,
                                    [](const DependencyTree& tree) { return phrase_view(tree); });
}

GRAFT_DEFINITION ParseForest transformed(ParseForest forest, const TreeTransform& transform,
                                         std::size_t count) {
  if (forest.kind() == TreeKind::phrases || transform.empty()) return forest;
  return detail::pack_changed_trees(forest, count, transform);
}

GRAFT_DEFINITION ParseForest binarise(const ParseForest& forest, Binarisation direction) {
  if (forest.kind() != TreeKind::phrases) throw UsageError("only a forest of phrase trees can be binarised");
  if (direction == Binarisation::none || forest.empty()) return forest;
  ParseForestBuilder builder(TreeKind::phrases);
  for (std::uint32_t node = 0; node < forest.goal(); ++node)
    builder.add_node({forest.node(node).label, forest.words()[forest.node(node).position]});
  // A new node has one edge, and serves every edge that starts or ends with the same children.
  std::map<std::pair<std::string, std::vector<std::uint32_t>>, std::uint32_t> bars;
  for (std::uint32_t edge = 0; forest.head(edge) != forest.goal(); ++edge) {
    std::vector<std::uint32_t> tails(forest.tails(edge).begin(), forest.tails(edge).end());
    while (tails.size() > 2) {
      const std::string label = forest.node(forest.head(edge)).label + '\'';
      const auto first = direction == Binarisation::right ? tails.end() - 2 : tails.begin();
      const auto [bar, is_new] = bars.try_emplace({label, {first, first + 2}});
      if (is_new) {
        bar->second = builder.add_node({label});
        builder.add_edge(bar->second, bar->first.second);
      }
      *tails.erase(first) = bar->second;
    }
    builder.add_edge(forest.head(edge), tails, forest.weight(edge));
  }
  for (const std::uint32_t edge : forest.incoming(forest.goal()))
    builder.add_root(forest.tails(edge).front(), forest.weight(edge));
  return builder.finish();
}

}  // namespace graft
