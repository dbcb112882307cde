// The Tree concept: how decoders and trainers read a user's own tree type.
//
// A tree has a root; a node has ordered children, a label and a word. Nodes are cheap values (an index, a
// pointer). Give your type the member functions below, or specialise TreeTraits for a type that you cannot
// change. Laws: every node but the root is the child of exactly one node, and answers do not change.
//
// In a phrase-structure tree the leaves are the parts of speech and carry the words, left to right; other
// nodes' words are ignored. In a dependency tree every node is a word, its label is the part of speech, and
// it also knows its position in the sentence (0 to n-1, each once). It may name the relation to its head.
#pragma once

#include <concepts>
#include <cstddef>
#include <ranges>
#include <string_view>
#include <utility>

#include "graft/core/version.hpp"

namespace graft {

template <class T>
struct TreeTraits {
  template <std::same_as<T> U>
  static auto root(const U& tree) -> decltype(tree.root()) {
    return tree.root();
  }
  template <std::same_as<T> U, std::copyable Node>
  static auto children(const U& tree, const Node& node) -> decltype(tree.children(node)) {
    return tree.children(node);
  }
  template <std::same_as<T> U, std::copyable Node>
  static auto label(const U& tree, const Node& node) -> decltype(tree.label(node)) {
    return tree.label(node);
  }
  template <std::same_as<T> U, std::copyable Node>
  static auto word(const U& tree, const Node& node) -> decltype(tree.word(node)) {
    return tree.word(node);
  }
  template <std::same_as<T> U, std::copyable Node>
  static auto position(const U& tree, const Node& node) -> decltype(tree.position(node)) {
    return tree.position(node);
  }
  template <std::same_as<T> U, std::copyable Node>
  static auto relation(const U& tree, const Node& node) -> decltype(tree.relation(node)) {
    return tree.relation(node);
  }
};

/// The type that stands for a node.
template <class T>
using TreeNode = std::remove_cvref_t<decltype(TreeTraits<T>::root(std::declval<const T&>()))>;

/// The children of a node.
template <class R, class Node>
concept NodeRange =
    std::ranges::input_range<R> && std::convertible_to<std::ranges::range_reference_t<R>, Node>;

template <class T>
concept Tree = requires(const T& tree) { TreeTraits<T>::root(tree); } && std::copyable<TreeNode<T>> &&
               requires(const T& tree, const TreeNode<T>& node) {
                 { TreeTraits<T>::children(tree, node) } -> NodeRange<TreeNode<T>>;
                 { TreeTraits<T>::label(tree, node) } -> std::convertible_to<std::string_view>;
                 { TreeTraits<T>::word(tree, node) } -> std::convertible_to<std::string_view>;
               };

/// A tree whose nodes are words, and know their positions.
template <class T>
concept DependencyTreeLike = Tree<T> && requires(const T& tree, const TreeNode<T>& node) {
  { TreeTraits<T>::position(tree, node) } -> std::convertible_to<std::size_t>;
};

namespace detail {

template <class T>
concept HasMutableRelations = requires(T& tree, const TreeNode<T>& node) { tree.relation(node); };

}  // namespace detail

/// A dependency tree that names each word's relation to its head.
template <class T>
concept HasRelations = DependencyTreeLike<T> && requires(const T& tree, const TreeNode<T>& node) {
  { TreeTraits<T>::relation(tree, node) } -> std::convertible_to<std::string_view>;
};

}  // namespace graft
