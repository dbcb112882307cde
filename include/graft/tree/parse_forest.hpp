// Many parses of one sentence, packed so that they share their common parts: phrase trees as in Mi, Huang and
// Liu (2008), or dependency trees as in Tu et al. (2010).
//
// A node is a phrase, or a word together with all the words under it. An edge is one way to make its head out
// of children, and a phrase's edge without children is a word. A tree takes one edge for each node that it
// reaches, and its score is the sum of their weights. Nodes are numbered children first. The last, goal(), is
// in no tree: each of its edges leads to the root of some trees. A ParseForest is a Hypergraph.
//
// Make one with ParseForestBuilder, ParsePacker, to_parse_forest(), EgretReader or SentenceParses::forest().
#pragma once

#include <concepts>
#include <cstdint>
#include <ranges>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "graft/tree/sentence.hpp"

namespace graft {

/// A forest with more edges throws LimitError.
inline constexpr std::size_t max_forest_edges = 200'000;

/// The nodes and edges do not form a forest.
class ForestError : public Error {
 public:
  using Error::Error;
};

/// What the trees of a forest are.
enum class TreeKind : std::uint8_t { phrases, dependencies };

/// One node, to build a ParseForest from. The last three members are for dependency trees.
struct ParseNode {
  std::string label{};
  /// A phrase needs a word only if it has an edge without children.
  std::string word{};
  std::uint32_t position = 0;
  std::string relation{};
  std::string coarse_label{};

  template <Archive A>
  void serialize(A& archive) {
    archive(label, word, position, relation, coarse_label);
  }
};

class ParseForest {
 public:
  /// The empty forest stands for an empty sentence or a failed parse, and has no goal.
  [[nodiscard]] bool empty() const { return nodes_.empty(); }
  [[nodiscard]] TreeKind kind() const { return kind_; }
  [[nodiscard]] bool has_one_tree() const { return !empty() && edges_.size() == nodes_.size(); }
  [[nodiscard]] std::span<const std::string> words() const { return words_; }

  [[nodiscard]] std::uint32_t node_count() const { return static_cast<std::uint32_t>(nodes_.size()); }
  [[nodiscard]] std::uint32_t edge_count() const { return static_cast<std::uint32_t>(edges_.size()); }
  [[nodiscard]] std::uint32_t goal() const { return node_count() - 1; }
  /// Its position is that of its own word, or for a phrase of its first. words() has the spelling.
  [[nodiscard]] const ParseNode& node(std::uint32_t node) const { return nodes_[node]; }
  [[nodiscard]] std::ranges::iota_view<std::uint32_t, std::uint32_t> incoming(std::uint32_t node) const {
    return {first_edges_[node], first_edges_[node + 1]};
  }

  [[nodiscard]] std::uint32_t head(std::uint32_t edge) const { return edges_[edge].head; }
  [[nodiscard]] std::span<const std::uint32_t> tails(std::uint32_t edge) const {
    return std::span(tails_).subspan(edges_[edge].first_tail, edges_[edge].tail_count);
  }
  [[nodiscard]] double weight(std::uint32_t edge) const { return edges_[edge].weight; }

  /// These two are of the node's best subtree. Of equal edges, the one that was added first wins.
  [[nodiscard]] double best_score(std::uint32_t node) const { return best_scores_[node]; }
  [[nodiscard]] std::uint32_t best_edge(std::uint32_t node) const { return best_edges_[node]; }
  /// Returns how far the best subtree with this edge falls short of its head's best, as a number up to 0.
  /// Over the edges of a tree, these add up to its score less that of the best tree.
  [[nodiscard]] double shortfall(std::uint32_t edge) const {
    return best_with(edge) - best_score(head(edge));
  }

  /// Returns the edges of a tree, parents first and from the left. A node that the tree reaches has its edge
  /// among `chosen` if there is one, and otherwise its best.
  [[nodiscard]] std::vector<std::uint32_t> derivation(std::span<const std::uint32_t> chosen = {}) const;
  /// Returns that tree, which by default is the best. It is a PhraseTree or a DependencyTree.
  [[nodiscard]] Sentence tree(std::span<const std::uint32_t> chosen = {}) const;

  /// It goes through the words from first to last.
  template <std::invocable<std::string_view> Rewrite>
  void rewrite_words(Rewrite rewrite) {
    for (std::string& word : words_) word = std::string(rewrite(word));
  }

  /// Throws UsageError unless there are as many as the forest has.
  void set_words(std::span<const std::string_view> words) {
    if (words.size() != words_.size()) throw UsageError("a forest needs one word for each of its positions");
    words_.assign(words.begin(), words.end());
  }

  /// For sending to another rank. It checks nothing, so it is not for files.
  template <Archive A>
  void serialize(A& archive) {
    archive(kind_, words_, nodes_, first_edges_, edges_, tails_, best_scores_, best_edges_);
  }

 private:
  friend class ParseForestBuilder;

  struct Edge {
    std::uint32_t head;
    std::uint32_t first_tail;
    std::uint32_t tail_count;
    float weight;
  };

  double best_with(std::uint32_t edge) const;
  PhraseTree phrase_tree(std::span<const std::uint32_t> edges) const;
  DependencyTree dependency_tree(std::span<const std::uint32_t> edges) const;

  TreeKind kind_ = TreeKind::phrases;
  std::vector<std::string> words_;
  std::vector<ParseNode> nodes_;
  std::vector<std::uint32_t> first_edges_;
  std::vector<Edge> edges_;
  std::vector<std::uint32_t> tails_;
  std::vector<double> best_scores_;
  std::vector<std::uint32_t> best_edges_;
};

/// Takes nodes and edges in any order. Its node numbers are its own, and not those of the forest.
class ParseForestBuilder {
 public:
  explicit ParseForestBuilder(TreeKind kind) : kind_(kind) {}

  std::uint32_t add_node(ParseNode node);
  /// A phrase's children come from left to right. Throws UsageError for a node that was not added.
  void add_edge(std::uint32_t head, std::span<const std::uint32_t> tails, double weight = 0);
  /// Says that trees may have this node for their root.
  void add_root(std::uint32_t node, double weight = 0);

  /// Leaves out what no root reaches, and is empty if there is no root. Throws ForestError for a cycle, a
  /// node without an edge, or edges that leave a gap or disagree about the words, and LimitError.
  [[nodiscard]] ParseForest finish() const;

 private:
  struct Edge {
    std::vector<std::uint32_t> tails;
    float weight;
  };

  Edge checked_edge(std::span<const std::uint32_t> tails, double weight);
  std::vector<std::uint32_t> children_first() const;
  static std::vector<std::uint32_t> word_counts(const ParseForest& forest);
  static void place_phrases(ParseForest& forest, std::span<const std::uint32_t> counts);
  static void place_dependents(ParseForest& forest);
  static void place_word(ParseForest& forest, std::uint32_t node);

  TreeKind kind_;
  std::vector<ParseNode> nodes_;
  std::vector<std::vector<Edge>> edges_;
  std::vector<Edge> roots_;
  std::size_t edge_count_ = 0;
};

}  // namespace graft

#ifndef GRAFT_COMPILED
#include "graft/tree/detail/parse_forest_definitions.hpp"
#endif
