// Walks a table's trie and a tree or a forest together. At each node a fragment either has a variable, or
// goes inside by one of the node's edges.
#pragma once

#include <concepts>
#include <cstdint>
#include <span>
#include <vector>

#include "graft/core/letter_case.hpp"
#include "graft/systems/tree_to_string/tables.hpp"
#include "graft/tree/parse_forest.hpp"

namespace graft::tree_to_string::detail {

/// A fragment where it matches. The spans are valid during the call that gets it.
struct FragmentMatch {
  std::uint32_t number;
  /// These are the nodes of its variables, the positions of its words, and the edges that it went inside by.
  std::span<const std::uint32_t> tails;
  std::span<const std::uint32_t> positions;
  std::span<const std::uint32_t> edges;
};

/// The tree or forest must outlive it. In a tree, each node has one edge, of the same number.
class Matcher {
 public:
  Matcher(const Tables& tables, const PhraseTree& tree) : tables_(tables) {
    nodes_.reserve(tree.size());
    edges_.reserve(tree.size());
    for (std::uint32_t node = 0; node < tree.size(); ++node) {
      add_edge(tree.children(node), tree.word(node));
      add_node(tree.label(node), tree.span(node).begin, node);
    }
  }
  Matcher(const Tables& tables, const ParseForest& forest) : tables_(tables) {
    for (std::uint32_t node = 0; node < forest.goal(); ++node) {
      const ParseNode& own = forest.node(node);
      for (const std::uint32_t edge : forest.incoming(node))
        add_edge(forest.tails(edge), forest.words()[own.position]);
      add_node(own.label, own.position, forest.incoming(node).front());
    }
  }

  template <std::invocable<const FragmentMatch&> Visit>
  void match(std::uint32_t top, const Visit& visit) {
    agenda_.assign(1, {top, no_id});
    choices_.assign(1, {SequenceTrie::start, 0, nodes_[top].first_edge, 1});
    while (!choices_.empty()) {
      Choice at = choices_.back();
      choices_.pop_back();
      agenda_.resize(at.agenda_size);
      tails_.resize(at.tail_count);
      positions_.resize(at.position_count);
      used_.resize(at.used_count);
      while (at.state != no_id && at.next != no_id) take(at);
      if (at.state != no_id)
        visit(FragmentMatch{tables_.fragments.number(at.state), tails_, positions_, used_});
    }
  }

 private:
  struct Node {
    WordId label;
    std::uint32_t position;
    std::uint32_t first_edge;
    std::uint32_t end_edge;
  };
  struct Edge {
    std::span<const std::uint32_t> tails;
    WordId word;
  };
  /// A node that the fragment has yet to cover, and the entry of the one after it.
  struct Pending {
    std::uint32_t node;
    std::uint32_t next;
  };
  /// A way to go on: by this edge of the next node, or past its last edge as a variable.
  struct Choice {
    std::uint32_t state;
    std::uint32_t next;
    std::uint32_t edge;
    std::size_t agenda_size = 0;
    std::size_t tail_count = 0;
    std::size_t position_count = 0;
    std::size_t used_count = 0;
  };

  void add_edge(std::span<const std::uint32_t> tails, std::string_view word) {
    edges_.push_back({tails, tails.empty() ? tables_.source_words.find(word) : no_id});
  }
  void add_node(std::string_view label, std::uint32_t position, std::uint32_t first_edge) {
    WordId id = tables_.labels.find(label);
    // Travatar's usual preparation lower-cases whole trees.
    if (id == no_id && tables_.labels.find(root_label) == no_id) id = tables_.labels.find(lowercase(label));
    nodes_.push_back({id, position, first_edge, static_cast<std::uint32_t>(edges_.size())});
  }

  std::uint32_t follow(std::uint32_t state, const Node& node, std::size_t shape) const {
    return node.label == no_id ? no_id : tables_.fragments.next(state, node_code(node.label, shape));
  }

  /// Covers the next node as `at` says, and notes the node's next way for later.
  void take(Choice& at) {
    const auto [number, after] = agenda_[at.next];
    const Node& node = nodes_[number];
    const bool is_top = at.next == 0;
    if (at.edge + (is_top ? 1 : 0) < node.end_edge)
      choices_.push_back(
          {at.state, at.next, at.edge + 1, agenda_.size(), tails_.size(), positions_.size(), used_.size()});
    at.next = after;
    if (at.edge == node.end_edge) {
      at.state = follow(at.state, node, variable_shape);
      tails_.push_back(number);
    } else {
      enter(node, at);
    }
    if (at.next != no_id) at.edge = nodes_[agenda_[at.next].node].first_edge;
  }

  void enter(const Node& node, Choice& at) {
    const auto& [tails, word] = edges_[at.edge];
    at.state = follow(at.state, node, leaf_shape + tails.size());
    if (at.state == no_id) return;
    used_.push_back(at.edge);
    if (tails.empty()) {
      positions_.push_back(node.position);
      at.state = tables_.fragments.next(at.state, word);
    }
    for (std::size_t i = tails.size(); i-- > 0; at.next = static_cast<std::uint32_t>(agenda_.size() - 1))
      agenda_.push_back({tails[i], at.next});
  }

  const Tables& tables_;
  std::vector<Node> nodes_;
  std::vector<Edge> edges_;
  std::vector<Choice> choices_;
  std::vector<Pending> agenda_;
  std::vector<std::uint32_t> tails_;
  std::vector<std::uint32_t> positions_;
  std::vector<std::uint32_t> used_;
};

}  // namespace graft::tree_to_string::detail
