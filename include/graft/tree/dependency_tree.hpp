// A dependency tree that owns its text. A node is a word's position, from 0. Arcs may cross. The empty tree
// stands for an empty sentence or a failed parse, and has no root.
//
//   const DependencyTree tree({{"a", "DT", 2, "det"}, {"dog", "NN", 3, "nsubj"}, {"ran", "VBD", 0, "root"}});
#pragma once

#include <algorithm>
#include <cstdint>
#include <initializer_list>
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

/// The words do not form a tree.
class TreeError : public Error {
 public:
  TreeError(std::size_t position, const std::string& cause) : Error(cause), position_(position) {}
  /// Of a word at fault, from 0.
  std::size_t position() const { return position_; }

 private:
  std::size_t position_;
};

/// One word, to build a DependencyTree from.
struct DependencyWord {
  std::string_view word;
  std::string_view label;
  std::uint32_t head = 0;  // As in CoNLL: from 1, and 0 for a root.
  std::string_view relation = {};
  std::string_view coarse_label = {};
};

class DependencyTree {
 public:
  DependencyTree() = default;
  DependencyTree(std::initializer_list<DependencyWord> words)
      : DependencyTree(std::span(words.begin(), words.size())) {}

  /// Later roots become "parataxis" children of the first. Throws TreeError or LimitError.
  explicit DependencyTree(std::span<const DependencyWord> words);

  std::uint32_t size() const { return static_cast<std::uint32_t>(nodes_.size()); }
  bool empty() const { return nodes_.empty(); }
  /// no_id for the empty tree.
  std::uint32_t root() const { return empty() ? no_id : root_; }
  /// no_id for the root.
  std::uint32_t head(std::uint32_t node) const { return node == root_ ? no_id : nodes_[node].head; }
  /// In sentence order.
  std::span<const std::uint32_t> children(std::uint32_t node) const {
    return std::span(children_).subspan(nodes_[node].first_child, nodes_[node].child_count);
  }
  std::uint32_t position(std::uint32_t node) const { return node; }

  std::string_view word(std::uint32_t node) const {
    return text(node == 0 ? 0 : nodes_[node - 1].relation_end, nodes_[node].word_end);
  }
  /// XPOS, or UPOS where that is missing; empty without either.
  std::string_view label(std::uint32_t node) const {
    return text(nodes_[node].word_end, nodes_[node].label_end);
  }
  /// UPOS, or XPOS where that is missing.
  std::string_view coarse_label(std::uint32_t node) const {
    const std::string_view coarse = text(nodes_[node].label_end, nodes_[node].coarse_end);
    return coarse.empty() ? label(node) : coarse;
  }
  /// To the head; empty when unknown.
  std::string_view relation(std::uint32_t node) const {
    return text(nodes_[node].coarse_end, nodes_[node].relation_end);
  }

  /// All nodes, each after its children, so that callers loop instead of recursing.
  std::vector<std::uint32_t> bottom_up() const;

  bool operator==(const DependencyTree&) const = default;

  /// For Packed. It checks nothing, so it is not for files.
  template <Archive A>
  void serialize(A& archive) {
    archive(text_, nodes_, children_, root_);
  }

 private:
  struct Node {
    std::uint32_t word_end = 0;
    std::uint32_t label_end = 0;
    std::uint32_t coarse_end = 0;
    std::uint32_t relation_end = 0;
    std::uint16_t head = 0;
    std::uint16_t first_child = 0;
    std::uint16_t child_count = 0;
    bool operator==(const Node&) const = default;
  };
  static_assert(max_sentence_words <= UINT16_MAX);

  std::string_view text(std::uint32_t first, std::uint32_t last) const {
    return {text_.data() + first, last - first};
  }

  std::uint32_t append(std::string_view part) {
    text_ += part;
    return static_cast<std::uint32_t>(text_.size());
  }

  void store(std::span<const DependencyWord> words);

  void check_acyclic() const;

  void link_children();

  std::string text_;
  std::vector<Node> nodes_;
  std::vector<std::uint32_t> children_;
  std::uint32_t root_ = no_id;
};

/// Views into the tree.
std::vector<std::string_view> tokens(const DependencyTree& tree);

/// Any DependencyTreeLike as graft's own type.
inline DependencyTree to_dependency_tree(DependencyTree tree) { return tree; }

/// Copies a user's tree. Throws TreeError unless it reaches each position from 0 to n-1 exactly once.
template <DependencyTreeLike T>
DependencyTree to_dependency_tree(const T& tree) {
  using Traits = TreeTraits<T>;
  // The user's functions may return temporaries, so their text is copied.
  struct Copy {
    std::string word, label, relation;
    std::uint32_t head = no_id;
  };
  std::vector<Copy> copies;
  std::vector<std::pair<TreeNode<T>, std::uint32_t>> pending{{Traits::root(tree), 0}};
  while (!pending.empty()) {
    const auto [node, head] = pending.back();
    pending.pop_back();
    const auto position = static_cast<std::size_t>(Traits::position(tree, node));
    detail::check_limit(std::max(position, position + 1), max_sentence_words, "words");
    if (position >= copies.size()) copies.resize(position + 1);
    Copy& copy = copies[position];
    if (copy.head != no_id) {
      throw TreeError(position, "the tree reaches position " + std::to_string(position) + " twice");
    }
    copy.head = head;
    copy.word = std::string_view(Traits::word(tree, node));
    copy.label = std::string_view(Traits::label(tree, node));
    static_assert(HasRelations<T> || !detail::HasMutableRelations<T>,
                  "graft: a tree's relation() would never be called; it must be const, and return a string");
    if constexpr (HasRelations<T>) copy.relation = std::string_view(Traits::relation(tree, node));
    for (auto&& child : Traits::children(tree, node)) {
      pending.emplace_back(child, static_cast<std::uint32_t>(position + 1));
    }
  }
  std::vector<DependencyWord> words;
  for (const Copy& copy : copies) {
    if (copy.head == no_id) {
      throw TreeError(words.size(), "no node of the tree has position " + std::to_string(words.size()));
    }
    words.push_back({copy.word, copy.label, copy.head, copy.relation});
  }
  return DependencyTree(words);
}

namespace detail {

std::vector<std::uint32_t> depths(const DependencyTree& tree);

}  // namespace detail

}  // namespace graft

#ifndef GRAFT_COMPILED
#include "graft/tree/detail/dependency_tree_definitions.hpp"
#endif
