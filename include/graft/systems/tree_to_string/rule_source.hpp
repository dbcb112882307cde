// Matches a table's fragments against a tree. The forest has a node for each node of the binarised tree, with
// the same number. Where no fragment matches, the fall-back rule keeps the children in their
// order, or gives the SurfaceModel's stand-ins for the word.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "graft/search/forest.hpp"
#include "graft/systems/tree_to_string/tables.hpp"
#include "graft/tree/map_words.hpp"
#include "graft/tree/phrase_view.hpp"

namespace graft::tree_to_string {

namespace detail {

/// Walks the trie and the tree together. At each tree node a fragment either has a variable or goes inside.
class Matcher {
 public:
  Matcher(const Tables& tables, const PhraseTree& tree) : trie_(tables.fragments), tree_(tree) {
    nodes_.resize(tree.size());
    const bool has_small_labels = tables.labels.find(root_label) == no_id;
    for (std::uint32_t node = 0; node < tree.size(); ++node) {
      nodes_[node].label = tables.labels.find(tree.label(node));
      // Travatar's usual preparation lower-cases whole trees.
      if (nodes_[node].label == no_id && has_small_labels)
        nodes_[node].label = tables.labels.find(lowercase(tree.label(node)));
      if (tree.is_leaf(node)) nodes_[node].word = tables.source_words.find(tree.word(node));
    }
    for (std::uint32_t node = tree.size(); node-- > 0;) {
      std::uint32_t after = nodes_[node].after;
      const auto children = tree.children(node);
      for (std::size_t i = children.size(); i-- > 0;)
        nodes_[children[i]].after = std::exchange(after, children[i]);
    }
  }

  /// Calls visit(number, nodes of the variables, positions of the words) for each fragment that matches.
  template <std::invocable<std::uint32_t, std::span<const NodeId>, std::span<const std::uint32_t>> Visit>
  void match(std::uint32_t top, const Visit& visit) {
    const std::uint32_t end = nodes_[top].after;
    tails_.clear();
    positions_.clear();
    Place place{SequenceTrie::start, top};
    for (;;) {
      if (place.state != no_id && place.node != end) {
        if (place.node != top) note_variable(place);
        place = enter(place);
        continue;
      }
      if (place.state != no_id) visit(trie_.number(place.state), tails_, positions_);
      if (choices_.empty()) return;
      const Choice choice = choices_.back();
      choices_.pop_back();
      tails_.resize(choice.tail_count);
      positions_.resize(choice.position_count);
      tails_.push_back(choice.variable.node);
      place = {choice.variable.state, nodes_[choice.variable.node].after};
    }
  }

 private:
  struct Node {
    WordId label = no_id;
    WordId word = no_id;
    /// The next node in pre-order that is not a descendant.
    std::uint32_t after = no_id;
  };
  struct Place {
    std::uint32_t state;
    std::uint32_t node;
  };
  struct Choice {
    Place variable;
    std::size_t tail_count;
    std::size_t position_count;
  };

  std::uint32_t follow(Place place, std::size_t shape) const {
    const WordId label = nodes_[place.node].label;
    return label == no_id ? no_id : trie_.next(place.state, node_code(label, shape));
  }

  void note_variable(Place place) {
    const std::uint32_t state = follow(place, variable_shape);
    if (state != no_id) choices_.push_back({{state, place.node}, tails_.size(), positions_.size()});
  }

  Place enter(Place place) {
    const auto children = tree_.children(place.node);
    const std::uint32_t state = follow(place, leaf_shape + children.size());
    if (state == no_id) return {no_id, no_id};
    if (!children.empty()) return {state, children.front()};
    positions_.push_back(tree_.span(place.node).begin);
    return {trie_.next(state, nodes_[place.node].word), nodes_[place.node].after};
  }

  const SequenceTrie& trie_;
  const PhraseTree& tree_;
  std::vector<Node> nodes_;
  std::vector<Choice> choices_;
  std::vector<NodeId> tails_;
  std::vector<std::uint32_t> positions_;
};

}  // namespace detail

class RuleSource {
 public:
  using Rule = TableRule;

  explicit RuleSource(const Model& model) : model_(&model) {
    const auto& columns = model.tables.rules.columns();
    fallback_scores_.resize(std::ranges::find(columns, fallback_column) - columns.begin());
    fallback_scores_.push_back(1);
  }
  explicit RuleSource(const Model&&) = delete;

  [[nodiscard]] bool lowercases() const { return model_->lowercases(); }

  /// A dependency tree is read through its phrase view.
  template <Tree T>
  [[nodiscard]] Forest<Rule> forest(const T& input) const {
    const Tables& tables = model_->tables;
    PhraseTree read = binarise(to_phrase_tree(input), tables.binarisation);
    Forest<Rule> forest(model_->language.words());
    if (read.empty()) return forest;
    if (lowercases()) read = lowercase_words(std::move(read));
    read = respell_words(std::move(read), tables.source_words);
    const PhraseTree& tree = *forest.set_sentence(SourceSentence(std::move(read))).phrases();
    detail::Matcher matcher(tables, tree);
    while (forest.node_count() < tree.size()) {
      const NodeId node = forest.add_node();
      forest.set_tree_node(node, node);
      const std::size_t edges_before = forest.edge_count();
      matcher.match(node, [&](std::uint32_t number, std::span<const NodeId> tails,
                              std::span<const std::uint32_t> positions) {
        forest.add_edge(node, forest.add_bundle(tables.rules.bundle(number), number), tails, {positions});
      });
      const bool has_rules = forest.edge_count() > edges_before;
      if (tree.is_leaf(node)) {
        add_stand_ins(tree, node, has_rules, forest);
      } else if (!has_rules) {
        keep_order(tree.children(node), node, forest);
      }
    }
    return forest;
  }

 private:
  void add_stand_ins(const PhraseTree& tree, NodeId leaf, bool has_rules, Forest<Rule>& forest) const {
    for (const auto& words : model_->surface.stand_ins(tree.word(leaf), has_rules)) {
      const std::vector<Symbol> target = forest.symbols(words);
      forest.add_edge(leaf, Rule(forest.arena(), {target, fallback_scores_, links_from_one(target.size())}),
                      {}, {std::array{tree.span(leaf).begin}});
    }
  }

  void keep_order(std::span<const NodeId> children, NodeId node, Forest<Rule>& forest) const {
    std::vector<Symbol> target(children.size());
    for (std::uint32_t i = 0; i < children.size(); ++i) target[i] = Symbol::variable(i);
    forest.add_edge(node, Rule(forest.arena(), {target, fallback_scores_}), children);
  }

  const Model* model_;
  std::vector<float> fallback_scores_;
};

}  // namespace graft::tree_to_string
