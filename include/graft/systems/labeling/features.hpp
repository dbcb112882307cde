// What the classifiers know when they decide. To add features, derive from StandardFeatures, give the struct
// a name of its own, and call the base's function from yours.
//
// local() may read all of the tree, but of the story only the rule that is being made; the beam search relies
// on that. history() may read every earlier decision. For one kind of decision, each must always add the same
// features in the same order.
#pragma once

#include <algorithm>
#include <bit>
#include <concepts>
#include <cstdint>
#include <span>
#include <string_view>

#include "graft/learn/classifier.hpp"
#include "graft/systems/labeling/source.hpp"
#include "graft/systems/labeling/story.hpp"

namespace graft::labeling {

/// The name is stored in a model, which then opens only with features of that name.
template <class F>
concept DecisionFeatures = std::semiregular<F> && requires(const F& features, const Source& source,
                                                           const Story& story, FeatureList& list) {
  { F::name } -> std::convertible_to<std::string_view>;
  features.local(source, story, list);
  features.history(source, story, list);
};

struct StandardFeatures {
  static constexpr std::string_view name = "standard";

  static void local(const Source& source, const Story& story, FeatureList& list) {
    switch (story.kind()) {
      case DecisionKind::rule:
        return add_for_rule(source, story, list);
      case DecisionKind::target_template:
        add_for_template(source, story, list);
        return add_surroundings(source, story.node(), list);
      default:
        return add_for_push(source, story, list);
    }
  }

  static void history(const Source& source, const Story& story, FeatureList& list) {
    const NodeFacts& node = source.node(story.node());
    if (story.kind() == DecisionKind::rule) {
      const std::uint32_t outer = story.rule_above(story.rule_above(story.node()));
      list.add(node.label, outer == no_id ? 0 : hash_side(source, story.left_side(outer)));
      list.add(node.label, source.word(node.first - 1).tag, label_at(source, story, node.first - 1).has_rule);
      return;
    }
    const auto translation = [&](std::uint32_t position) {
      return hash_symbols(label_at(source, story, position).target);
    };
    const auto [before, after] = words_around(story, story.node());
    const WordFacts& governor = source.word(source.head(story.node()).governor);
    list.add(node.label, before);
    list.add(node.label, after);
    list.add(translation(node.first - 1));
    if (story.kind() != DecisionKind::target_template) return;
    list.add(translation(node.first - 2));
    list.add(translation(node.first - 1), governor.word);
    list.add(translation(governor.opener));
    list.add(translation(governor.opener), governor.word);
    list.add(translation(source.head(story.node()).governor));
    list.add(translation(node.subject));
    std::uint64_t below = 0;
    for (const std::uint32_t variable : story.left_side(story.node()).variables) {
      below = hash_values(below, hash_side(source, story.left_side(variable)));
    }
    list.add(below);
  }

 private:
  static std::uint64_t hash_symbols(std::span<const Symbol> symbols) {
    return hash_bytes(symbols.data(), symbols.size_bytes());
  }

  /// Its words, and its variables' labels. A longer side is never seen twice, and is asked about at every
  /// push.
  static std::uint64_t hash_side(const Source& source, const LeftSide& side) {
    constexpr std::size_t most_items = 32;
    std::uint64_t hash = 0;
    for (const auto& [node, is_variable] :
         std::span(side.items).first(std::min(side.items.size(), most_items)))
      hash = hash_values(hash, is_variable ? source.node(node).label : source.node(node).text);
    return hash;
  }

  static std::uint32_t size_class(const NodeFacts& node) { return std::bit_width(node.last - node.first); }

  static const Label& label_at(const Source& source, const Story& story, std::uint32_t position) {
    static const Label blank;
    return position < source.tree().word_count() ? story.labeling()[source.tree().leaves()[position]] : blank;
  }

  /// The target words that the rules above put right before and after a rule's translation, or no_id.
  static std::pair<WordId, WordId> words_around(const Story& story, std::uint32_t node) {
    std::pair<WordId, WordId> words{no_id, no_id};
    bool at_start = true;
    bool at_end = true;
    for (std::uint32_t above = story.rule_above(node); above != no_id && (at_start || at_end);
         above = story.rule_above(node)) {
      const auto& variables = story.left_side(above).variables;
      const auto& target = story.labeling()[above].target;
      const auto index = static_cast<std::uint32_t>(std::ranges::find(variables, node) - variables.begin());
      const auto own = std::ranges::find(target, Symbol::variable(index));
      if (own == target.end()) break;
      if (at_start && own != target.begin() && own[-1].is_word()) words.first = own[-1].id();
      if (at_end && own + 1 != target.end() && own[1].is_word()) words.second = own[1].id();
      at_start = at_start && own == target.begin();
      at_end = at_end && own + 1 == target.end();
      node = above;
    }
    return words;
  }

  static void add_for_rule(const Source& source, const Story& story, FeatureList& list) {
    const NodeFacts& node = source.node(story.node());
    const std::uint32_t parent = source.tree().parent(story.node());
    const std::uint32_t top = story.rule_above(story.node());
    const WordFacts& head = source.head(story.node());
    const std::uint64_t first = source.word(node.first).word;
    const std::uint64_t last = source.word(node.last).word;
    const std::uint64_t before = source.word(node.first - 1).word;
    const std::uint64_t after = source.word(node.last + 1).word;
    const std::uint64_t so_far = hash_side(source, story.left_side(top));
    // A leaf's own word is all its left-hand side, and an only child nearly always shares its parent's fate.
    const std::uint64_t place =
        hash_values(node.label, parent == top, source.tree().children(parent).size() == 1);
    list.add(place, size_class(node));
    list.add(place, node.parent_label, node.sibling_labels);
    list.add(place, node.child_labels);
    list.add(place, head.word);
    list.add(place, head.suffix);
    list.add(place, first);
    list.add(place, last);
    list.add(place, before);
    list.add(place, after);
    list.add(place, so_far);
    list.add(so_far, first, parent == top);
    list.add(place, node.text);
    list.add(place, source.node(parent).text);
    list.add(place, before, first);
    list.add(place, last, after);
    list.add(place, head.word, source.word(head.governor).word);
    list.add(place, first, source.head(parent).word);
    list.add(place, first, node.parent_label, node.sibling_labels);
  }

  static void add_for_template(const Source& source, const Story& story, FeatureList& list) {
    const NodeFacts& node = source.node(story.node());
    const LeftSide& side = story.left_side(story.node());
    const std::uint64_t shape = hash_values(node.label, hash_side(source, side));
    const std::size_t arity = side.variables.size();
    list.add(arity);
    list.add(shape);
    list.add(shape, node.parent_label, node.sibling_labels);
    if (arity == 0) return;
    // A left-hand template has variables always or never, so its classifier sees lists of one length.
    const NodeFacts& left = source.node(side.variables.front());
    const NodeFacts& right = source.node(side.variables.back());
    list.add(arity, node.text);
    list.add(shape, source.word(left.head).word);
    list.add(shape, source.word(right.head).word);
    list.add(shape, source.word(left.first).word);
    list.add(shape, source.word(right.first).word);
    list.add(shape, source.word(left.head).tag, source.word(right.head).tag);
    list.add(shape, left.child_labels, right.child_labels);
    list.add(arity, source.word(left.head).word, source.word(right.head).word);
    list.add(arity, source.word(left.last).word, source.word(right.first).word);
  }

  static void add_surroundings(const Source& source, std::uint32_t index, FeatureList& list) {
    const NodeFacts& node = source.node(index);
    const WordFacts& head = source.head(index);
    const WordFacts& governor = source.word(head.governor);
    const WordFacts& before = source.word(node.first - 1);
    const WordFacts& after = source.word(node.last + 1);
    const WordFacts& subject = source.word(node.subject);
    const std::uint64_t opener = source.word(head.opener).word;
    const std::uint64_t governor_case = hash_values(governor.role, source.word(governor.opener).word);
    const std::uint64_t label = node.label;
    list.add(label, before.word);
    list.add(label, after.word);
    list.add(label, before.tag, after.tag);
    list.add(source.word(node.first - 2).word);
    list.add(source.word(node.last + 2).word);
    list.add(before.word, source.word(node.first - 2).word);
    list.add(after.word, source.word(node.last + 2).word);
    list.add(label, head.role, opener);
    list.add(label, governor.word);
    list.add(governor.tag, governor.suffix);
    list.add(governor_case, governor.tag);
    list.add(governor_case, governor.word);
    list.add(source.word(governor.governor).word);
    list.add(label, subject.word);
    list.add(label, subject.tag, source.word(subject.opener).word);
    list.add(label, source.word(0).word, source.word(source.tree().word_count() - 1).word);
  }

  static void add_for_push(const Source& source, const Story& story, FeatureList& list) {
    const NodeFacts& node = source.node(story.node());
    const LeftSide& side = story.left_side(story.node());
    const Placement& placement = story.placement();
    const NodeFacts& moving = source.node(side.variables[placement.variable()]);
    const std::uint32_t passed_variable = placement.passed_variable();
    const bool words = passed_variable == no_id;
    // Where words are passed, the facts are those of the variable that would most likely take this one's
    // place.
    const NodeFacts& other = source.node(
        side.variables[words ? (placement.variable() + 1) % side.variables.size() : passed_variable]);
    const std::uint64_t passed = words ? hash_symbols(placement.passed_words()) : other.label;
    const std::uint64_t step =
        hash_values(placement.moved(), placement.variable(), passed_variable, side.variables.size());
    const std::uint64_t labels = hash_values(node.label, moving.label, other.label, words);
    const std::uint64_t moving_head = source.word(moving.head).word;
    const std::uint64_t other_head = source.word(other.head).word;
    list.add(step, hash_symbols(placement.target_template()));
    list.add(step, hash_symbols(placement.target_template()), hash_side(source, side));
    list.add(step, labels);
    list.add(moving.label, passed);
    list.add(labels, passed);
    list.add(labels, node.parent_label, node.sibling_labels);
    list.add(labels, size_class(moving), size_class(other));
    list.add(labels, moving.child_labels, other.child_labels);
    list.add(labels, source.word(moving.head).tag, source.word(other.head).tag);
    list.add(labels, moving_head);
    list.add(labels, other_head);
    list.add(labels, source.word(moving.head).suffix);
    list.add(labels, source.word(other.head).suffix);
    list.add(labels, source.word(moving.first).word);
    list.add(labels, source.word(other.first).word);
    list.add(labels, source.word(node.first - 1).word);
    list.add(moving_head, other_head, words);
    list.add(source.word(moving.first).word, source.word(other.first).word, words);
  }
};

}  // namespace graft::labeling
