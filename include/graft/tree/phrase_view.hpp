// The phrase-structure view of a dependency tree, with the same words in the same order.
//
// Each word takes its dependents in layers, nearest first: a base phrase (NP, VP, ADJP, ADVP), modifiers, PP
// for an adposition, a VP for each auxiliary, S for a subject, SBAR for a subordinator, and punctuation. A
// dependent whose arc crosses another joins the lowest ancestor that it is next to.
#pragma once

#include <algorithm>
#include <compare>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "graft/tree/dependency_tree.hpp"
#include "graft/tree/detail/word_roles.hpp"
#include "graft/tree/phrase_tree.hpp"

namespace graft {

namespace detail {

/// Each word's dependents in sentence order, once crossing arcs are lifted.
std::vector<std::vector<std::uint32_t>> projective_children(const DependencyTree& tree);

/// A Tree, built bottom-up.
class PhraseLayers {
 public:
  explicit PhraseLayers(const DependencyTree& tree);

  std::size_t root() const { return phrases_.size() - 1; }
  std::span<const std::size_t> children(std::size_t node) const { return phrases_[node].children; }
  std::string_view label(std::size_t node) const { return phrases_[node].label; }
  std::string_view word(std::size_t node) const { return phrases_[node].word; }

 private:
  enum class Layer {
    base,
    modifiers,
    adposition,
    auxiliary,
    subject,
    subordinator,
    coordinator,
    punctuation
  };

  /// Dependents of one level make one phrase. The rank orders several phrases in a layer.
  struct Level {
    Layer layer = Layer::base;
    std::uint32_t rank = 0;
    auto operator<=>(const Level&) const = default;
  };
  static constexpr std::uint32_t conjunct_rank = no_id;

  struct Attachment {
    Level level;
    std::uint32_t node = 0;
    auto operator<=>(const Attachment&) const = default;
  };

  struct Phrase {
    std::string label;
    std::string_view word;
    std::vector<std::size_t> children;
  };

  std::string_view base_label(std::uint32_t head) const;

  /// Where a dependent would attach if nothing stood between it and the head.
  Level own_level(std::uint32_t head, std::uint32_t node, bool has_auxiliary,
                  std::uint32_t& auxiliaries) const;

  /// `side` runs outwards from the head, so levels must not fall along it.
  void assign_levels(std::uint32_t head, std::span<Attachment> side, bool has_auxiliary) const;

  std::vector<Attachment> attach(std::uint32_t head, std::span<const std::uint32_t> dependents) const;

  void project(std::uint32_t head, std::span<const std::uint32_t> dependents);

  static bool stands_as_phrase(WordRole role);

  static void relabel(std::string& label, Layer layer);

  void wrap(std::uint32_t head, const std::string& label, std::span<const Attachment> attachments);

  const DependencyTree& tree_;
  std::vector<Phrase> phrases_;
  // By word:
  std::vector<WordKind> kinds_;
  std::vector<WordRole> roles_;
  std::vector<std::size_t> tops_;  // Its largest phrase so far.
  std::vector<Layer> highest_;     // What that phrase is, conjunctions and punctuation apart.
};

}  // namespace detail

/// The root is labelled ROOT. The empty tree gives the empty tree.
inline PhraseTree phrase_view(const DependencyTree& tree) {
  return tree.empty() ? PhraseTree() : to_phrase_tree(detail::PhraseLayers(tree));
}

template <DependencyTreeLike T>
PhraseTree phrase_view(const T& tree) {
  return phrase_view(to_dependency_tree(tree));
}

/// With this overload, to_phrase_tree takes every Tree.
template <DependencyTreeLike T>
PhraseTree to_phrase_tree(const T& tree) {
  return phrase_view(tree);
}

}  // namespace graft

#ifndef GRAFT_COMPILED
#include "graft/tree/detail/phrase_view_definitions.hpp"
#endif
