// Rules that the corpus did not give, for what would otherwise be copied or kept in source order: a word that
// was seen only inside larger rules or under another tag, and a pair of labels that was never seen together.
#pragma once

#include <array>
#include <cmath>
#include <cstdint>
#include <map>
#include <set>
#include <vector>

#include "graft/systems/tree_to_string/detail/rule_scoring.hpp"

namespace graft::tree_to_string::detail {

class BackoffRules {
 public:
  void observe_tags(const TrainingPair& pair) {
    for (std::size_t position = 0; position < pair.source.size(); ++position) {
      if (pair.source[position] >= tags_.size()) tags_.resize(pair.source[position] + 1);
      tags_[pair.source[position]].insert(pair.labels[pair.tree.leaves()[position]]);
    }
  }

  void observe_orders(const TrainingPair& pair, const GhkmFrontier& frontier) {
    for (std::uint32_t node = 0; node < pair.tree.size(); ++node) {
      const auto children = pair.tree.children(node);
      if (children.size() != 2) continue;
      Parent& parent = parents_[pair.labels[node]];
      Orders& left = parent.left[pair.labels[children[0]]];
      Orders& right = parent.right[pair.labels[children[1]]];
      if (!frontier.contains(children[0]) || !frontier.contains(children[1])) continue;
      const std::size_t order = frontier.yield(children[0]).begin < frontier.yield(children[1]).begin ? 0 : 1;
      ++left[order];
      ++right[order];
    }
  }

  /// Each word gets its glosses under the tags that it had, and under those that the tagger mixes up with
  /// them.
  void add_word_rules(const RaggedArray<graft::detail::Gloss>& glosses, const RuleCounts& counts,
                      TablesBuilder& builder) const {
    const std::map<WordId, std::set<WordId>> kin = kindred_tags();
    Fragment fragment;
    for (WordId word = 0; word < tags_.size(); ++word) {
      std::set<WordId> tags;
      for (const WordId tag : tags_[word]) tags.insert(kin.at(tag).begin(), kin.at(tag).end());
      for (const WordId tag : tags) {
        fragment.clear();
        fragment.leaf(tag, word);
        for (const auto& gloss : glosses[word]) {
          const std::array target{Symbol::word(gloss.word)};
          if (counts.has(fragment.codes(), target)) continue;
          const float forward = gloss.forward - 1;
          const float backward = gloss.backward - 1;
          const TrainedScores scores{forward, backward, forward, backward, {gloss.forward, gloss.backward},
                                     1,       1,        0,       0,        1};
          builder.add(fragment, {target, scores.row(), std::array{Link{}}});
        }
      }
    }
  }

  /// Both orders of any left child and any right child that a label has had.
  void add_order_rules(const RuleCounts& counts, TablesBuilder& builder) const {
    Fragment fragment;
    for (const auto& [label, parent] : parents_) {
      if (parent.left.size() * parent.right.size() > most_pairs) continue;
      for (const auto& [left, left_orders] : parent.left) {
        for (const auto& [right, right_orders] : parent.right) {
          fragment.clear();
          fragment.phrase(label, 2);
          fragment.variable(left);
          fragment.variable(right);
          for (std::uint32_t order = 0; order < 2; ++order) {
            const std::array target{Symbol::variable(order), Symbol::variable(1 - order)};
            if (counts.has(fragment.codes(), target)) continue;
            const float forward = std::log(share(left_orders, order) * share(right_orders, order)) - 1;
            const TrainedScores scores{forward, unseen_backward, forward, 0, {}, 0, 1, 0, 0, 1};
            builder.add(fragment, {target, scores.row()});
          }
        }
      }
    }
  }

 private:
  /// With finer labels than this allows, the pairs would outnumber the real rules.
  static constexpr std::size_t most_pairs = 5000;
  static constexpr float unseen_backward = -10;
  /// A tag is kin to another if at least one in this many of its words also had the other.
  static constexpr std::size_t kin_rarity = 25;

  using Orders = std::array<float, 2>;  // Kept, swapped.
  struct Parent {
    std::map<WordId, Orders> left;
    std::map<WordId, Orders> right;
  };

  static float share(const Orders& orders, std::size_t order) {
    return (orders[order] + (order == 0 ? 0.75F : 0.25F)) / (orders[0] + orders[1] + 1);
  }

  std::map<WordId, std::set<WordId>> kindred_tags() const {
    std::map<std::pair<WordId, WordId>, std::size_t> words_with;
    for (const std::set<WordId>& tags : tags_) {
      for (const WordId tag : tags) {
        for (const WordId other : tags) ++words_with[{tag, other}];
      }
    }
    std::map<WordId, std::set<WordId>> kin;
    for (const auto& [tags, words] : words_with) {
      if (words * kin_rarity >= words_with.at({tags.first, tags.first})) kin[tags.first].insert(tags.second);
    }
    return kin;
  }

  std::vector<std::set<WordId>> tags_;  // By word.
  std::map<WordId, Parent> parents_;
};

}  // namespace graft::tree_to_string::detail
