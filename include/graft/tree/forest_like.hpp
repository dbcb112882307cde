// The ParseForestLike concept: how decoders read a user's own type of packed forest.
//
// A forest has a root. A node has a label, a word and edges, and an edge has ordered children and a score, of
// which a higher is better. Nodes and edges are cheap values, and nodes are ordered, so that a shared one is
// known again. A node without edges is a leaf. As in a Tree, only the leaves of phrase trees carry words, and
// a forest of dependency trees is one whose nodes also have position() and may have relation(). There a node
// is a word together with the words under it, so one word may have several nodes.
#pragma once

#include <concepts>
#include <cstdint>
#include <map>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>
#include <vector>

#include "graft/tree/parse_forest.hpp"

namespace graft {

/// The type that stands for a node of a forest.
template <class F>
using ForestNode = std::remove_cvref_t<decltype(std::declval<const F&>().root())>;

template <class F>
concept ParseForestLike =
    std::totally_ordered<ForestNode<F>> && std::copyable<ForestNode<F>> &&
    requires(const F& forest, const ForestNode<F>& node) {
      { forest.label(node) } -> std::convertible_to<std::string_view>;
      { forest.word(node) } -> std::convertible_to<std::string_view>;
      { forest.edges(node) } -> std::ranges::input_range;
    } &&
    requires(const F& forest, std::ranges::range_reference_t<decltype(forest.edges(forest.root()))> edge) {
      { forest.tails(edge) } -> NodeRange<ForestNode<F>>;
      { forest.score(edge) } -> std::convertible_to<double>;
    };

/// A forest whose nodes are words, and know their positions.
template <class F>
concept DependencyForestLike = ParseForestLike<F> && requires(const F& forest, const ForestNode<F>& node) {
  { forest.position(node) } -> std::convertible_to<std::size_t>;
};

/// Copies a user's forest. It throws as ParseForestBuilder::finish() does.
template <ParseForestLike F>
[[nodiscard]] ParseForest to_parse_forest(const F& forest) {
  ParseForestBuilder builder(DependencyForestLike<F> ? TreeKind::dependencies : TreeKind::phrases);
  std::map<ForestNode<F>, std::uint32_t> numbers;
  std::vector<ForestNode<F>> pending;
  const auto number_of = [&](const ForestNode<F>& node) {
    if (const auto found = numbers.find(node); found != numbers.end()) return found->second;
    ParseNode copy{std::string(std::string_view(forest.label(node))),
                   std::string(std::string_view(forest.word(node)))};
    if constexpr (DependencyForestLike<F>)
      copy.position = static_cast<std::uint32_t>(std::min<std::size_t>(forest.position(node), no_id));
    if constexpr (requires { forest.relation(node); })
      copy.relation = std::string_view(forest.relation(node));
    pending.push_back(node);
    return numbers[node] = builder.add_node(std::move(copy));
  };
  builder.add_root(number_of(forest.root()));
  while (!pending.empty()) {
    const ForestNode<F> node = pending.back();
    pending.pop_back();
    bool is_leaf = true;
    for (auto&& edge : forest.edges(node)) {
      std::vector<std::uint32_t> tails;
      for (auto&& tail : forest.tails(edge)) tails.push_back(number_of(tail));
      builder.add_edge(numbers.at(node), tails, forest.score(edge));
      is_leaf = false;
    }
    if (is_leaf) builder.add_edge(numbers.at(node), {});
  }
  return builder.finish();
}

}  // namespace graft
