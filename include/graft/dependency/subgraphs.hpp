// Walks the connected subgraphs under a node, each once, for extraction and matching alike.
//
// A subgraph is spelled in preorder, a symbol for each node: its word, its depth and its side of its head. So
// every prefix of a spelling is a subgraph too, and a trie of spellings can guide the walk. Under a wildcard
// root, the root's children are neighbours.
#pragma once

#include <array>
#include <concepts>
#include <cstdint>
#include <span>

#include "graft/dependency/source_tree.hpp"

namespace graft::dependency {

/// Words on the source side, not counting a wildcard.
inline constexpr std::size_t max_treelet_size = 12;
inline constexpr std::uint32_t wildcard_symbol = 1;

/// A connected set of input words: the source side of a treelet pair, where it occurs.
struct Subgraph {
  bool wildcard = false;
  std::uint32_t size = 0;
  /// In preorder: positions in the sentence, each node's parent as an index here, and the spelling.
  std::array<std::uint32_t, max_treelet_size + 1> nodes{};
  std::array<std::uint8_t, max_treelet_size + 1> parents{};
  std::array<std::uint32_t, max_treelet_size + 1> symbols{};

  std::uint32_t first_word() const { return wildcard ? 1 : 0; }
  std::uint32_t word_count() const { return size - first_word(); }
  std::span<const std::uint32_t> positions() const { return std::span(nodes).first(size); }
  std::span<const std::uint32_t> spelling() const { return std::span(symbols).first(size); }
  bool is_contiguous() const {
    const auto [first, last] = std::ranges::minmax(positions().subspan(first_word()));
    return last - first + 1 == word_count();
  }
};

/// A node as a symbol of a Subgraph's spelling, and the word of such a symbol.
constexpr std::uint32_t node_symbol(WordId word, std::uint32_t depth, bool right) {
  return (word << 5U) | (depth << 1U) | (right ? 1U : 0U);
}
constexpr WordId symbol_word(std::uint32_t symbol) { return symbol >> 5U; }

/// `visit(subgraph, state)` gets the state that it returned for the subgraph less its last node, and returns
/// no_id to go no further that way. A wildcard alone is visited too. If it has `expect(state, symbol)`, that
/// hears of a subgraph's extensions before any is visited, and can prefetch.
template <std::invocable<const Subgraph&, std::uint32_t> Visit>
class SubgraphWalk {
 public:
  SubgraphWalk(const SourceTree& tree, std::size_t max_words, const Visit& visit)
      : tree_(tree), max_words_(max_words), visit_(visit) {}

  void from(std::uint32_t root, bool wildcard) {
    subgraph_.wildcard = wildcard;
    subgraph_.size = 0;
    add(root, 0, 0, wildcard ? wildcard_symbol : node_symbol(tree_[root].word, 0, false), 0);
  }

 private:
  void add(std::uint32_t node, std::uint32_t parent, std::uint32_t depth, std::uint32_t symbol,
           std::uint32_t state) {
    const std::uint32_t index = subgraph_.size++;
    subgraph_.nodes[index] = node;
    subgraph_.parents[index] = static_cast<std::uint8_t>(parent);
    subgraph_.symbols[index] = symbol;
    state = visit_(subgraph_, state);
    if (state != no_id && subgraph_.word_count() < max_words_) extend(index, depth, state);
    --subgraph_.size;
  }

  void extend(std::uint32_t last, std::uint32_t depth, std::uint32_t state) {
    if constexpr (requires { visit_.expect(state, 0U); }) {
      for_each_extension(last, depth,
                         [&](auto /*node*/, auto /*parent*/, auto /*depth*/, std::uint32_t symbol) {
                           visit_.expect(state, symbol);
                         });
    }
    for_each_extension(last, depth, [&](auto... extension) { add(extension..., state); });
  }

  // The next node in preorder is a later child of a node on the path to the last one.
  template <std::invocable<std::uint32_t, std::uint32_t, std::uint32_t, std::uint32_t> Take>
  void for_each_extension(std::uint32_t last, std::uint32_t depth, const Take& take) {
    std::uint32_t previous = no_id;
    for (std::uint32_t index = last;; index = subgraph_.parents[index], --depth) {
      const std::uint32_t head = subgraph_.nodes[index];
      const bool neighbour_only = subgraph_.wildcard && index == 0 && previous != no_id;
      for (const std::uint32_t child : tree_.children(head)) {
        if (previous != no_id && child <= previous) continue;
        if (neighbour_only && tree_[child].place != tree_[previous].place + 1) break;
        take(child, index, depth + 1, node_symbol(tree_[child].word, depth + 1, child > head));
      }
      if (index == 0) return;
      previous = head;
    }
  }

  const SourceTree& tree_;
  std::size_t max_words_;
  const Visit& visit_;
  Subgraph subgraph_;
};

/// Runs a SubgraphWalk from `root` as a word, and then as a wildcard.
template <std::invocable<const Subgraph&, std::uint32_t> Visit>
void walk_subgraphs(const SourceTree& tree, std::uint32_t root, std::size_t max_words, const Visit& visit) {
  SubgraphWalk<Visit> walk(tree, max_words, visit);
  walk.from(root, false);
  if (!tree.children(root).empty()) walk.from(root, true);
}

}  // namespace graft::dependency
