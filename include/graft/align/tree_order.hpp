// Puts the words of a parsed sentence in the order that their translations are likely to have. The children
// of each node are sorted by a model of which pairs swap, so every subtree stays together. It takes
// dependency and phrase trees of any annotation scheme, and any number of threads may query it.
//
//   TreeOrderTrainer trainer;
//   trainer.add(tree, links);  // For each pair.
//   const Permutation order = std::move(trainer).train().order(tree);
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <concepts>
#include <cstdint>
#include <numeric>
#include <span>
#include <utility>
#include <variant>
#include <vector>

#include "graft/core/detail/stable_sort.hpp"
#include "graft/core/link.hpp"
#include "graft/learn/maxent_trainer.hpp"
#include "graft/learn/word_context.hpp"
#include "graft/tree/sentence.hpp"

namespace graft {

/// The positions of a sentence's words, in a new order.
using Permutation = std::vector<std::uint16_t>;

namespace detail {

/// A tree of either kind, as groups of parts that may change places. A part is a word or an earlier group,
/// and the last group is the whole sentence. Plain tokens have no groups.
class SiblingGroups {
 public:
  struct Part {
    std::uint32_t word = no_id;
    std::uint32_t group = no_id;
    std::uint64_t role = 0;
    std::uint64_t label = 0;
    /// The part's only word, or a lone word that opens it, such as a preposition or a bracket.
    std::uint64_t marker = 0;
  };
  /// Parts that are further apart than this are too many in a long list, and are taken to keep their order.
  static constexpr std::size_t reach = 16;

  explicit SiblingGroups(const Sentence& sentence) {
    if (const auto* tree = std::get_if<DependencyTree>(&sentence)) read(*tree);
    if (const auto* tree = std::get_if<PhraseTree>(&sentence)) read(*tree);
  }

  const std::vector<std::vector<Part>>& groups() const { return groups_; }

  static std::array<std::uint64_t, 6> swap_features(const Part& first, const Part& second) {
    const std::uint64_t roles = hash_values(first.role, second.role);
    return {hash_values(0, first.role, 0),
            hash_values(1, roles),
            hash_values(2, roles, first.label, second.label),
            hash_values(3, roles, first.marker),
            hash_values(4, roles, second.marker),
            hash_values(5, roles, first.marker, second.marker)};
  }

 private:
  Part add_group(std::vector<Part> parts, std::uint64_t label, bool has_marker) {
    const std::uint64_t marker = has_marker && parts.front().word != no_id ? parts.front().marker : 0;
    groups_.push_back(std::move(parts));
    return {.group = static_cast<std::uint32_t>(groups_.size() - 1), .label = label, .marker = marker};
  }

  void read(const DependencyTree& tree) {
    std::vector<Part> subtrees(tree.size());
    for (const std::uint32_t node : tree.bottom_up()) {
      const Part head{
          .word = node, .label = hash_text(tree.label(node)), .marker = hash_text(tree.word(node))};
      subtrees[node] = head;
      const auto children = tree.children(node);
      if (children.empty()) continue;
      std::vector<Part> parts;
      for (const std::uint32_t child : children) {
        parts.push_back(subtrees[child]);
        parts.back().role = hash_values(hash_text(tree.relation(child)), child < node);
      }
      const auto place = std::ranges::lower_bound(children, node) - children.begin();
      parts.insert(parts.begin() + place, head)->role = hash_text(tree.coarse_label(node));
      subtrees[node] = add_group(std::move(parts), head.label, place > 0);
    }
  }

  void read(const PhraseTree& tree) {
    std::vector<Part> subtrees(tree.size());
    for (std::uint32_t node = 0; node < tree.size(); ++node) {
      const std::uint64_t label = hash_text(tree.label(node));
      if (tree.is_leaf(node)) {
        subtrees[node] = {
            .word = tree.span(node).begin, .label = label, .marker = hash_text(tree.word(node))};
        continue;
      }
      std::vector<Part> parts;
      for (const std::uint32_t child : tree.children(node)) {
        parts.push_back(subtrees[child]);
        parts.back().role = hash_values(label, parts.back().label);
      }
      subtrees[node] = add_group(std::move(parts), label, true);
    }
  }

  std::vector<std::vector<Part>> groups_;
};

}  // namespace detail

class TreeOrder {
 public:
  /// A sentence without a tree keeps its order.
  [[nodiscard]] Permutation order(const Sentence& sentence) const {
    const detail::SiblingGroups tree(sentence);
    std::vector<Permutation> of_groups;
    for (const auto& parts : tree.groups()) {
      Permutation words;
      for (const std::size_t index : ranked(parts)) {
        const Part& part = parts[index];
        if (part.word != no_id) {
          words.push_back(static_cast<std::uint16_t>(part.word));
        } else {
          words.insert(words.end(), of_groups[part.group].begin(), of_groups[part.group].end());
          of_groups[part.group] = {};
        }
      }
      of_groups.push_back(std::move(words));
    }
    if (!of_groups.empty()) return std::move(of_groups.back());
    Permutation unchanged(tokens(sentence).size());
    std::iota(unchanged.begin(), unchanged.end(), 0);
    return unchanged;
  }

 private:
  friend class TreeOrderTrainer;
  using Part = detail::SiblingGroups::Part;

  /// Sorts the parts by the number of others that are expected to come before each.
  std::vector<std::size_t> ranked(std::span<const Part> parts) const {
    std::vector<float> places(parts.size());
    std::iota(places.begin(), places.end(), 0.F);
    for (std::size_t i = 0; i < parts.size(); ++i) {
      for (std::size_t j = i + 1; j < std::min(parts.size(), i + detail::SiblingGroups::reach); ++j) {
        // Noisy links pull all odds towards even, and doubling the log odds makes up for that.
        const float log_odds = 2 * swaps_.logit(detail::SiblingGroups::swap_features(parts[i], parts[j]));
        const float chance = 1 / (1 + std::exp(-log_odds));
        places[i] += chance;
        places[j] -= chance;
      }
    }
    std::vector<std::size_t> indices(parts.size());
    std::iota(indices.begin(), indices.end(), 0);
    detail::stable_sort(indices, std::less(), [&](std::size_t index) { return places[index]; });
    return indices;
  }

  MaxEnt swaps_;
};

/// Learns a TreeOrder from word links. Few but sure links, such as an intersection, serve best.
class TreeOrderTrainer {
 public:
  /// Throws UsageError for a link outside the sentence.
  void add(const Sentence& sentence, const Links& links) {
    std::vector<MeanPlace> of_words(tokens(sentence).size());
    for (const Link link : links) {
      if (link.source >= of_words.size()) throw UsageError("a link points outside its tree");
      of_words[link.source].add({static_cast<float>(link.target), 1});
    }
    const detail::SiblingGroups tree(sentence);
    std::vector<MeanPlace> of_groups;
    for (const auto& parts : tree.groups()) {
      const auto place = [&](std::size_t i) {
        return parts[i].word != no_id ? of_words[parts[i].word] : of_groups[parts[i].group];
      };
      MeanPlace whole;
      for (std::size_t i = 0; i < parts.size(); ++i) {
        whole.add(place(i));
        for (std::size_t j = i + 1; j < std::min(parts.size(), i + detail::SiblingGroups::reach); ++j) {
          if (place(i).links > 0 && place(j).links > 0)
            swaps_.add(detail::SiblingGroups::swap_features(parts[i], parts[j]),
                       place(i).mean() > place(j).mean());
        }
      }
      of_groups.push_back(whole);
    }
  }

  [[nodiscard]] TreeOrder train() && {
    TreeOrder model;
    model.swaps_ = std::move(swaps_).train({.l2 = 3, .min_count = 5, .passes = 3});
    return model;
  }

 private:
  /// Where some source words went in the target.
  struct MeanPlace {
    float sum = 0;
    float links = 0;

    void add(MeanPlace other) { *this = {sum + other.sum, links + other.links}; }
    float mean() const { return sum / links; }
  };

  MaxEntTrainer swaps_;
};

}  // namespace graft
