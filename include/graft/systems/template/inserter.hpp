// Applies insertion templates: it puts their words around a subtree's translations, and takes such words off
// the pairs of a rare word, which may have been seen only with the wrong ones.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <span>
#include <vector>

#include "graft/dependency/forest_builder.hpp"
#include "graft/systems/template/columns.hpp"
#include "graft/systems/template/insertion_table.hpp"
#include "graft/systems/template/options.hpp"

namespace graft::order_template {

class Inserter {
  using Match = dependency::Match;
  using DerivedMatch = dependency::DerivedMatch;

 public:
  Inserter(dependency::SentenceParts& parts, const InsertionTable& table, const InsertionOptions& options)
      : parts_(parts), table_(table), options_(options) {}

  /// The new pairs for the word alone that are left when its own lose an insertion. Valid until the next
  /// call.
  std::span<const DerivedMatch> trim(std::uint32_t word, std::span<const Match> matches) {
    trimmed_.clear();
    if (!options_.enabled || table_.novelty(parts_.tree[word].word) < least_novelty_to_trim) return {};
    const auto is_alone = [](const Match& match) {
      return match.source->size == 1 && !match.source->wildcard;
    };
    for (const Match& match : matches) {
      if (!is_alone(match)) continue;
      const auto [first, size] = shortest_core(match.target);
      const auto spells_core = [core = match.target.words.subspan(first, size)](const Match& other) {
        return std::ranges::equal(other.target.words, core);
      };
      if (std::ranges::none_of(matches,
                               [&](const Match& other) { return is_alone(other) && spells_core(other); }) &&
          std::ranges::none_of(trimmed_, spells_core, &DerivedMatch::match))
        trimmed_.push_back({cut(match, first, size), trim_count});
    }
    return trimmed_;
  }

  /// Where any insertion is likely enough, the word's subtree gets a new node: the old one, with it or
  /// without.
  void surround(std::uint32_t word, Stage stage) {
    const float novelty = table_.novelty(parts_.tree[word].word);
    if (!options_.enabled || novelty < options_.min_probability) return;
    const NodeId inner = parts_.subtrees[word];
    NodeId& outer = parts_.subtrees[word];
    for (const InsertionTable::Entry& entry : table_.match(parts_.tree, word)) {
      if (!(entry.probability * novelty >= options_.min_probability)) break;
      const std::span<const WordId> words = table_.words(entry);
      if (std::ranges::count(words, subtree_mark) != 1) graft::detail::throw_bad_index();
      if (outer == inner) {
        outer = parts_.forest.add_node(stage);
        parts_.writer.write_around(outer, word, inner, std::array{subtree_mark}, {});
      }
      dependency::Columns columns;
      columns.values[insertion_probability] = std::log(entry.probability * novelty);
      columns.values[insertion_count] = 1;
      parts_.writer.write_around(outer, word, inner, words, columns.values);
    }
  }

 private:
  static constexpr float least_novelty_to_trim = 0.1F;

  struct Extent {
    std::size_t first;
    std::size_t size;
  };

  /// The fewest words, the root among them, outside which the target side is a known insertion.
  Extent shortest_core(dependency::TargetSide target) {
    const auto root = static_cast<std::size_t>(
        std::ranges::find(target.nodes, dependency::TargetNode::root, &dependency::TargetNode::parent) -
        target.nodes.begin());
    Extent core{0, target.words.size()};
    for (std::size_t first = 0; first <= root; ++first) {
      for (std::size_t end = root + 1; end <= target.words.size() && end - first < core.size; ++end) {
        edges_.assign(target.words.begin(), target.words.begin() + static_cast<std::ptrdiff_t>(first));
        edges_.push_back(subtree_mark);
        for (const WordId word : target.words.subspan(end)) edges_.push_back(word);
        if (table_.has(edges_)) core = {first, end - first};
      }
    }
    return core;
  }

  /// The words that are left all modify the root.
  Match cut(Match match, std::size_t first, std::size_t size) {
    using dependency::TargetNode;
    const auto words = match.target.words.subspan(first, size);
    const auto nodes = parts_.forest.arena().copy(match.target.nodes.subspan(first, size));
    const auto root = std::ranges::find(nodes, TargetNode::root, &TargetNode::parent) - nodes.begin();
    match.target = {words, nodes};
    for (std::size_t i = 0; i < size; ++i) {
      if (nodes[i].parent != TargetNode::root) nodes[i].parent = static_cast<std::uint16_t>(root);
    }
    return match;
  }

  dependency::SentenceParts& parts_;
  const InsertionTable& table_;
  const InsertionOptions& options_;
  std::vector<DerivedMatch> trimmed_;
  std::vector<WordId> edges_;
};

}  // namespace graft::order_template
