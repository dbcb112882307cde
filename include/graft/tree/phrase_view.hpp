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
inline std::vector<std::vector<std::uint32_t>> projective_children(const DependencyTree& tree) {
  std::vector<std::vector<std::uint32_t>> children(tree.size());
  std::vector<WordSpan> spans(tree.size());
  for (const std::uint32_t node : tree.bottom_up()) {
    std::vector<std::uint32_t>& offered = children[node];
    std::ranges::sort(offered);
    WordSpan span{node, node + 1};
    auto first = std::ranges::lower_bound(offered, node);
    auto last = first;
    while (first != offered.begin() && spans[first[-1]].end == span.begin) span.begin = spans[*--first].begin;
    while (last != offered.end() && spans[*last].begin == span.end) span.end = spans[*last++].end;
    spans[node] = span;
    if (node == tree.root()) continue;
    std::vector<std::uint32_t>& above = children[tree.head(node)];
    above.push_back(node);
    above.insert(above.end(), offered.begin(), first);
    above.insert(above.end(), last, offered.end());
    offered = std::vector(first, last);
  }
  return children;
}

/// A Tree, built bottom-up.
class PhraseLayers {
 public:
  explicit PhraseLayers(const DependencyTree& tree)
      : tree_(tree), tops_(tree.size()), highest_(tree.size(), Layer::base) {
    for (std::uint32_t node = 0; node < tree.size(); ++node) kinds_.push_back(kind_of(tree, node));
    for (std::uint32_t node = 0; node < tree.size(); ++node) {
      roles_.push_back(node == tree.root() ? WordRole::modifier : role_of(tree, kinds_, node));
    }
    const auto dependents = projective_children(tree);
    for (const std::uint32_t node : tree.bottom_up()) project(node, dependents[node]);
    phrases_.push_back({std::string(root_label), {}, {tops_[tree.root()]}});
  }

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

  std::string_view base_label(std::uint32_t head) const {
    switch (kinds_[head]) {
      case WordKind::noun:
      case WordKind::number:
      case WordKind::determiner:
        return "NP";
      case WordKind::verb:
      case WordKind::auxiliary:
        return "VP";
      case WordKind::adjective:
        return "ADJP";
      case WordKind::adverb:
        return "ADVP";
      case WordKind::adposition:
        return "PP";
      default:
        return "XP";
    }
  }

  /// Where a dependent would attach if nothing stood between it and the head.
  Level own_level(std::uint32_t head, std::uint32_t node, bool has_auxiliary,
                  std::uint32_t& auxiliaries) const {
    const bool verbal = is_verbal(kinds_[head]);
    // A verb, or an adposition that heads its object, takes its complements in the base phrase.
    const Layer inner = verbal || kinds_[head] == WordKind::adposition ? Layer::base : Layer::modifiers;
    switch (roles_[node]) {
      case WordRole::modifier:
        return {node < head && kinds_[node] == WordKind::adverb ? Layer::base : inner};
      case WordRole::adjunct:
        return {has_auxiliary && kinds_[head] == WordKind::noun ? Layer::auxiliary : inner};
      case WordRole::adposition:
        return {Layer::adposition};
      case WordRole::auxiliary:
        return {Layer::auxiliary, auxiliaries++};
      case WordRole::subject:
        return {Layer::subject};
      case WordRole::subordinator:
        return {Layer::subordinator};
      case WordRole::conjunct:  // Like joins like: a conjunct without a subject shares the head's.
        return {std::max(highest_[node], inner), conjunct_rank};
      case WordRole::parataxis:
        return {Layer::subject, node < head && highest_[node] < Layer::subject ? 0 : conjunct_rank};
      case WordRole::coordinator:  // Older schemes hang it on the first conjunct, before the others.
        return node < head ? Level{Layer::coordinator} : Level{inner, conjunct_rank};
      default:
        return {};
    }
  }

  /// `side` runs outwards from the head, so levels must not fall along it.
  void assign_levels(std::uint32_t head, std::span<Attachment> side, bool has_auxiliary) const {
    Level reached;
    std::uint32_t auxiliaries = 0;
    for (Attachment& attachment : side) {
      reached = std::max(reached, own_level(head, attachment.node, has_auxiliary, auxiliaries));
      attachment.level = reached;
    }
    // Punctuation goes with what it sets off, and at the edge around everything but a conjunction.
    const bool conjunction = reached.layer >= Layer::subordinator && side.front().node < head;
    Level outer = conjunction ? reached : Level{Layer::punctuation};
    for (std::size_t i = side.size(); i-- > 0;) {
      if (roles_[side[i].node] == WordRole::punctuation) side[i].level = outer;
      outer = side[i].level;
    }
  }

  std::vector<Attachment> attach(std::uint32_t head, std::span<const std::uint32_t> dependents) const {
    std::vector<Attachment> attachments;
    bool has_auxiliary = false;
    std::size_t before = 0;
    for (const std::uint32_t node : dependents) {
      attachments.push_back({{}, node});
      has_auxiliary = has_auxiliary || roles_[node] == WordRole::auxiliary;
      before += node < head ? 1 : 0;
    }
    const auto left = std::span(attachments).first(before);
    std::ranges::reverse(left);
    assign_levels(head, left, has_auxiliary);
    assign_levels(head, std::span(attachments).subspan(before), has_auxiliary);
    std::ranges::sort(attachments);
    return attachments;
  }

  void project(std::uint32_t head, std::span<const std::uint32_t> dependents) {
    tops_[head] = phrases_.size();
    phrases_.push_back(
        {std::string(tree_.label(head).empty() ? "X" : tree_.label(head)), tree_.word(head), {}});
    std::string label(base_label(head));
    if (dependents.empty() && (kinds_[head] == WordKind::particle || !stands_as_phrase(roles_[head]))) return;

    const std::vector<Attachment> attachments = attach(head, dependents);
    std::span<const Attachment> rest = attachments;
    for (Level level;; level = rest.front().level) {
      const auto count = static_cast<std::size_t>(std::ranges::count(rest, level, &Attachment::level));
      if (level.rank != conjunct_rank) relabel(label, level.layer);
      if (level.layer < Layer::coordinator && level.rank != conjunct_rank) highest_[head] = level.layer;
      wrap(head, label, rest.first(count));
      rest = rest.subspan(count);
      if (rest.empty()) return;
    }
  }

  static bool stands_as_phrase(WordRole role) {
    using enum WordRole;
    return role == modifier || role == adjunct || role == subject || role == conjunct || role == parataxis;
  }

  static void relabel(std::string& label, Layer layer) {
    if (layer == Layer::adposition) label = "PP";
    if (layer == Layer::auxiliary) label = "VP";
    if (layer == Layer::subject) label = "S";
    if (layer == Layer::subordinator) label = "SBAR";
    if (layer == Layer::coordinator) label += "-CC";
  }

  void wrap(std::uint32_t head, const std::string& label, std::span<const Attachment> attachments) {
    Phrase phrase{label, {}, {}};
    for (const Attachment& attachment : attachments) {
      if (attachment.node < head) phrase.children.push_back(tops_[attachment.node]);
    }
    phrase.children.push_back(tops_[head]);
    for (const Attachment& attachment : attachments) {
      if (attachment.node > head) phrase.children.push_back(tops_[attachment.node]);
    }
    tops_[head] = phrases_.size();
    phrases_.push_back(std::move(phrase));
  }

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
