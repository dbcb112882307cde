// A phrase-structure tree that owns its text. Leaves are the parts of speech and carry the words. Nodes are
// numbered in post-order: a loop from 0 meets children before parents, leaves left to right, and the root
// last. The empty tree stands for an empty sentence or a failed parse, and has no root.
//
// Make one with PhraseTreeBuilder, to_phrase_tree, or parse_brackets (io/brackets.hpp).
#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "graft/core/errors.hpp"
#include "graft/core/interner.hpp"
#include "graft/tree/limits.hpp"
#include "graft/tree/tree.hpp"

namespace graft {

/// The label of the node above a whole sentence.
inline constexpr std::string_view root_label = "ROOT";

/// The word positions from `begin` up to, but without, `end`.
struct WordSpan {
  std::uint32_t begin = 0;
  std::uint32_t end = 0;
  std::uint32_t size() const { return end - begin; }
  bool operator==(const WordSpan&) const = default;
};

class PhraseTree {
 public:
  /// The number of nodes.
  std::uint32_t size() const { return static_cast<std::uint32_t>(nodes_.size()); }
  bool empty() const { return nodes_.empty(); }
  std::uint32_t word_count() const { return static_cast<std::uint32_t>(leaves_.size()); }
  /// no_id for the empty tree.
  std::uint32_t root() const { return size() - 1; }
  /// no_id for the root.
  std::uint32_t parent(std::uint32_t node) const { return node == root() ? no_id : nodes_[node].parent; }
  std::span<const std::uint32_t> children(std::uint32_t node) const {
    const std::size_t first = node == 0 ? 0 : nodes_[node - 1].children_end;
    return std::span(children_).subspan(first, nodes_[node].children_end - first);
  }
  bool is_leaf(std::uint32_t node) const { return children(node).empty(); }
  /// The leaf of each word, by position.
  std::span<const std::uint32_t> leaves() const { return leaves_; }
  WordSpan span(std::uint32_t node) const { return {nodes_[node].begin, nodes_[node].end}; }

  std::string_view label(std::uint32_t node) const {
    return text(node == 0 ? 0 : nodes_[node - 1].word_end, nodes_[node].label_end);
  }
  /// Empty unless the node is a leaf.
  std::string_view word(std::uint32_t node) const {
    return text(nodes_[node].label_end, nodes_[node].word_end);
  }

  bool operator==(const PhraseTree&) const = default;

  /// For Packed. It checks nothing, so it is not for files.
  template <Archive A>
  void serialize(A& archive) {
    archive(text_, nodes_, children_, leaves_);
  }

 private:
  friend class PhraseTreeBuilder;

  struct Node {
    std::uint32_t label_end = 0;
    std::uint32_t word_end = 0;
    std::uint16_t parent = 0;
    std::uint16_t children_end = 0;
    std::uint16_t begin = 0;
    std::uint16_t end = 0;
    bool operator==(const Node&) const = default;
  };
  static_assert(max_tree_nodes <= UINT16_MAX);

  std::string_view text(std::uint32_t first, std::uint32_t last) const {
    return {text_.data() + first, last - first};
  }

  std::string text_;
  std::vector<Node> nodes_;
  std::vector<std::uint32_t> children_;
  std::vector<std::uint32_t> leaves_;
};

/// Takes a tree in the order of its brackets. A phrase without words is dropped. Throws LimitError.
class PhraseTreeBuilder {
 public:
  void open(std::string_view label) {
    detail::check_limit(open_.size() + 2, max_tree_depth, "levels");
    open_.push_back({std::string(label), finished_.size()});
  }

  void leaf(std::string_view label, std::string_view word);

  void close();

  /// The tree, in no more memory than it needs. The builder can then take another.
  PhraseTree finish();

  void clear();

 private:
  struct Phrase {
    std::string label;
    std::size_t first_child = 0;
  };

  void add_node(std::string_view label, std::string_view word, std::uint32_t begin);

  PhraseTree tree_;
  std::vector<Phrase> open_;
  std::vector<std::uint32_t> finished_;  // Nodes that await their parent.
};

/// Views into the tree.
std::vector<std::string_view> tokens(const PhraseTree& tree);

inline PhraseTree to_phrase_tree(PhraseTree tree) { return tree; }

/// Copies a user's tree; one with a cycle ends in LimitError. For dependency trees see phrase_view.hpp.
template <Tree T>
  requires(!DependencyTreeLike<T>)
PhraseTree to_phrase_tree(const T& tree) {
  using Traits = TreeTraits<T>;
  PhraseTreeBuilder builder;
  std::vector<std::optional<TreeNode<T>>> pending{Traits::root(tree)};  // Nothing stands for a ")".
  while (!pending.empty()) {
    const std::optional<TreeNode<T>> node = pending.back();
    if (!node) {
      builder.close();
      pending.pop_back();
      continue;
    }
    pending.back().reset();
    const std::size_t first_child = pending.size();
    for (auto&& child : Traits::children(tree, *node)) pending.emplace_back(std::in_place, child);
    if (pending.size() == first_child) {
      builder.leaf(Traits::label(tree, *node), Traits::word(tree, *node));
      pending.pop_back();
    } else {
      builder.open(Traits::label(tree, *node));
      std::ranges::reverse(std::span(pending).subspan(first_child));
    }
  }
  return builder.finish();
}

}  // namespace graft

#ifndef GRAFT_COMPILED
#include "graft/tree/detail/phrase_tree_definitions.hpp"
#endif
