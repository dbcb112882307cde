// The part of a Forest that does not depend on its rule type: its nodes, its edges, its words and its
// sentence. A Forest inherits these members, and search/forest.hpp explains the terms. NodeId, EdgeId and
// BundleId number the parts of one forest from 0. A Stage says when a node is searched.
#pragma once

#include <algorithm>
#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "graft/core/errors.hpp"
#include "graft/core/symbol.hpp"
#include "graft/core/vocabulary.hpp"
#include "graft/search/source_sentence.hpp"

namespace graft {

using NodeId = std::uint32_t;
using EdgeId = std::uint32_t;
using Stage = std::uint64_t;
enum class BundleId : std::uint32_t {};

/// What an edge may have besides its head, its rules and its tails.
struct EdgeDetails {
  /// The positions of the rule's source words in the input, which word alignment and features use.
  std::span<const std::uint32_t> positions{};
  /// With SearchOptions::variable_beam, the edge sees only beam / narrowing hypotheses of each tail.
  std::uint32_t narrowing = 1;
  /// This many positions at the start of `positions` can be linked to, but another edge translates those
  /// words.
  std::uint32_t borrowed = 0;
  /// If the input is a forest of parses, the part of it that the rule matched: see MatchedParses.
  std::uint32_t parse_part = no_id;
};

class ForestShape {
 public:
  struct Edge {
    NodeId head;
    BundleId bundle;
    std::uint32_t arity;
    std::uint32_t position_count;
    std::uint32_t first_item;  // Where the edge's tails are stored, followed by its positions.
    std::uint32_t narrowing;
    std::uint32_t borrowed = 0;
    std::uint32_t parse_part = no_id;
  };

  /// Adds a node in a stage of its own, after all nodes so far.
  NodeId add_node() { return add_node(next_stage_); }
  NodeId add_node(Stage stage) {
    nodes_.push_back({stage, no_id});
    next_stage_ = std::max(next_stage_, stage + 1);
    return static_cast<NodeId>(nodes_.size() - 1);
  }
  /// Returns the first stage after all nodes so far.
  Stage next_stage() const { return next_stage_; }
  void set_root(NodeId node) {
    if (node >= node_count()) throw UsageError("the root must be a node of the forest");
    root_ = node;
  }

  /// Gives the features the input to read. The sentence keeps its address when the forest is moved.
  SourceSentence& set_sentence(SourceSentence sentence) {
    sentence_ = std::make_shared<SourceSentence>(std::move(sentence));
    return *sentence_;
  }
  bool has_sentence() const { return sentence_ != nullptr; }
  /// The sentence is empty unless it was set.
  const SourceSentence& sentence() const {
    static const SourceSentence none;
    return sentence_ ? *sentence_ : none;
  }
  /// Says which node of the sentence's tree a node translates, in whole or in part.
  void set_tree_node(NodeId node, std::uint32_t tree_node) {
    if (node >= node_count()) throw UsageError("only a node of the forest can have a tree node");
    nodes_[node].tree_node = tree_node;
  }
  /// Returns no_id unless the tree node was set.
  std::uint32_t tree_node(NodeId node) const { return nodes_[node].tree_node; }

  /// Returns the id of any word. A word that the vocabulary lacks gets a higher id, which is valid only in
  /// this forest and must therefore not occur in a bundle with a key.
  [[nodiscard]] WordId word_id(std::string_view word) {
    const WordId known = vocabulary_->find(word);
    return known != no_id ? known : vocabulary_->size() + copied_words_.add(word);
  }
  /// Returns a target side of these words, with ids as word_id() gives them.
  template <TokenRange Tokens>
  [[nodiscard]] std::vector<Symbol> symbols(const Tokens& words) {
    std::vector<Symbol> all;
    all.reserve(static_cast<std::size_t>(std::ranges::distance(words)));
    for (const auto& word : words) all.push_back(Symbol::word(word_id(word)));
    return all;
  }
  std::string_view spell(WordId id) const {
    if (id < vocabulary_->size()) return vocabulary_->spell(id);
    if (id >= word_count()) detail::throw_unknown_word(id, word_count());
    return copied_words_.spell(id - vocabulary_->size());
  }
  const Vocabulary& vocabulary() const { return *vocabulary_; }
  /// Every word's id is below this.
  std::uint32_t word_count() const { return vocabulary_->size() + copied_words_.size(); }

  std::size_t node_count() const { return nodes_.size(); }
  std::size_t edge_count() const { return edges_.size(); }
  NodeId root() const { return root_ != no_id ? root_ : static_cast<NodeId>(node_count() - 1); }
  Stage stage(NodeId node) const { return nodes_[node].stage; }
  const Edge& edge(EdgeId id) const { return edges_[id]; }
  std::span<const NodeId> tails(EdgeId id) const {
    return std::span(items_).subspan(edges_[id].first_item, edges_[id].arity);
  }
  std::span<const std::uint32_t> positions(EdgeId id) const {
    return std::span(items_).subspan(edges_[id].first_item + edges_[id].arity, edges_[id].position_count);
  }
  /// Returns the details that were given to add_edge().
  EdgeDetails details(EdgeId id) const {
    return {positions(id), edges_[id].narrowing, edges_[id].borrowed, edges_[id].parse_part};
  }

 protected:
  explicit ForestShape(const Vocabulary& target_words) : vocabulary_(&target_words) {}

  EdgeId connect(NodeId head, BundleId rules, std::span<const NodeId> tails, const EdgeDetails& details) {
    if (head >= node_count()) throw UsageError("an edge's head must be a node of the forest");
    for (const NodeId tail : tails) {
      if (tail >= node_count() || stage(tail) >= stage(head)) {
        throw UsageError("an edge's tails must be added before its head, or be in earlier stages");
      }
    }
    if (details.borrowed > details.positions.size())
      throw UsageError("an edge cannot borrow more positions than it has");
    edges_.push_back({head, rules, static_cast<std::uint32_t>(tails.size()),
                      static_cast<std::uint32_t>(details.positions.size()),
                      static_cast<std::uint32_t>(items_.size()), std::max(details.narrowing, 1U),
                      details.borrowed, details.parse_part});
    for (const NodeId tail : tails) items_.push_back(tail);
    for (const std::uint32_t position : details.positions) items_.push_back(position);
    return static_cast<EdgeId>(edges_.size() - 1);
  }

  void take_words_of(const ForestShape& other) {
    copied_words_ = other.copied_words_;
    sentence_ = other.sentence_;
  }

  std::size_t shape_bytes() const {
    return edges_.capacity() * sizeof(Edge) + items_.capacity() * sizeof(NodeId) +
           nodes_.capacity() * sizeof(Node);
  }

 private:
  struct Node {
    Stage stage;
    std::uint32_t tree_node;
  };

  const Vocabulary* vocabulary_;
  Vocabulary copied_words_;
  std::shared_ptr<SourceSentence> sentence_;
  std::vector<Node> nodes_;
  std::vector<Edge> edges_;
  std::vector<std::uint32_t> items_;
  Stage next_stage_ = 0;
  NodeId root_ = no_id;
};

}  // namespace graft
