// Which of two things comes first in the target, by maximum entropy on the source alone. Unlike head-relative
// places, these answers do not depend on what else has been placed, so they can guide a search over subsets.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <vector>

#include "graft/learn/maxent_trainer.hpp"
#include "graft/systems/treelet/aligned_trees.hpp"

namespace graft::treelet::detail {

class PrecedenceModel {
 public:
  /// The log odds that `first` and `second`, in that source order, swap. Each is a child of `head`, or is it.
  float swap_odds(const SourceTree& tree, std::uint32_t head, std::uint32_t first,
                  std::uint32_t second) const {
    return swaps_.logit(swap_features(tree, head, first, second));
  }

  /// The log odds that `child` comes between the translation of `head` and `word`, a modifier on the same
  /// side that has no source word of its own, such as a case particle.
  float inside_odds(const SourceTree& tree, std::uint32_t head, std::uint32_t child, WordId word,
                    bool right) const {
    return insides_.logit(inside_features(tree, head, child, word, right));
  }

  class Trainer {
   public:
    void add(const AlignedTrees& trees) {
      const std::vector<float> places = subtree_places(trees);
      for (std::uint32_t head = 0; head < trees.source.size(); ++head) {
        add_swaps(trees, places, head);
        add_insides(trees, places, head);
      }
    }
    PrecedenceModel train(const MaxEntOptions& options = {}) && {
      PrecedenceModel model;
      model.swaps_ = std::move(swaps_).train(options);
      model.insides_ = std::move(insides_).train(options);
      return model;
    }

   private:
    static constexpr float nowhere = -1;
    /// Pairs further apart than this are too many in a long list, and teach nothing new.
    static constexpr std::size_t reach = 16;

    /// Where each subtree went: to its head's anchor, or else to the mean of its children's places.
    static std::vector<float> subtree_places(const AlignedTrees& trees) {
      std::vector<float> places(trees.source.size(), nowhere);
      for (const std::uint32_t node : trees.source.shape().bottom_up()) {
        float sum = 0;
        float count = 0;
        for (const std::uint32_t child : trees.source.children(node)) {
          if (places[child] == nowhere) continue;
          sum += places[child];
          ++count;
        }
        if (count > 0) places[node] = sum / count;
        if (trees.projection.anchors[node] != no_id)
          places[node] = static_cast<float>(trees.projection.anchors[node]);
      }
      return places;
    }

    void add_swaps(const AlignedTrees& trees, const std::vector<float>& places, std::uint32_t head) {
      const auto children = trees.source.children(head);
      std::vector<std::uint32_t> items(children.begin(), children.end());
      if (trees.projection.anchors[head] != no_id) items.insert(std::ranges::lower_bound(items, head), head);
      std::erase_if(items, [&](std::uint32_t item) { return places[item] == nowhere; });
      for (std::size_t i = 0; i < items.size(); ++i) {
        for (std::size_t j = i + 1; j < std::min(items.size(), i + reach); ++j) {
          if (places[items[i]] == places[items[j]]) continue;
          swaps_.add(swap_features(trees.source, head, items[i], items[j]),
                     places[items[i]] > places[items[j]]);
        }
      }
    }

    void add_insides(const AlignedTrees& trees, const std::vector<float>& places, std::uint32_t head) {
      const std::uint32_t anchor = trees.projection.anchors[head];
      if (anchor == no_id || trees.projection.sources[anchor] != head) return;
      for (const std::uint32_t word : trees.modifiers[anchor]) {
        const std::uint32_t source = trees.projection.sources[word];
        if (source != no_id && source != head) continue;
        const bool right = word > anchor;
        const auto outwards = [&](float place) {
          return (place - static_cast<float>(anchor)) * (right ? 1.0F : -1.0F);
        };
        for (const std::uint32_t child : trees.source.children(head)) {
          if (places[child] == nowhere || outwards(places[child]) <= 0) continue;
          insides_.add(inside_features(trees.source, head, child, trees.target[word], right),
                       outwards(places[child]) < outwards(static_cast<float>(word)));
        }
      }
    }

    MaxEntTrainer swaps_;
    MaxEntTrainer insides_;
  };

  template <Archive A>
  void serialize(A& archive) {
    archive(swaps_, insides_);
  }

 private:
  struct Item {
    std::uint64_t role;
    WordId tag;
    WordId word;
    /// The first word of a phrase, if it is a leaf: a preposition or conjunction where there is one.
    WordId marker;
    std::size_t breadth;
  };

  static Item describe(const SourceTree& tree, std::uint32_t head, std::uint32_t node) {
    const SourceWord& word = tree[node];
    if (node == head) return {0, word.tag, word.word, no_id, 0};
    const auto children = tree.children(node);
    const bool marked = !children.empty() && children[0] < node && tree.children(children[0]).empty();
    return {hash_values(word.relation, node < head), word.tag, word.word,
            marked ? tree[children[0]].word : no_id, std::min<std::size_t>(children.size(), 3)};
  }

  static std::array<std::uint64_t, 16> swap_features(const SourceTree& tree, std::uint32_t head,
                                                     std::uint32_t first, std::uint32_t second) {
    const Item a = describe(tree, head, first);
    const Item b = describe(tree, head, second);
    const SourceWord& above = tree[head];
    const std::uint64_t roles = hash_values(a.role, b.role);
    const auto place = [&](std::uint32_t node) {
      return node == head ? 0 : std::clamp(tree[node].place, -3, 3);
    };
    return {hash_values(0, roles),
            hash_values(1, roles, a.tag, b.tag),
            hash_values(2, roles, a.tag, b.tag, above.tag),
            hash_values(3, roles, a.word),
            hash_values(4, roles, b.word),
            hash_values(5, a.word, b.word, first == head, second == head),
            hash_values(6, roles, a.marker),
            hash_values(7, roles, b.marker),
            hash_values(8, roles, a.marker, b.marker),
            hash_values(9, roles, above.word),
            hash_values(10, roles, above.relation, above.tag),
            hash_values(11, roles, a.breadth, b.breadth),
            hash_values(12, roles, place(first), place(second)),
            hash_values(13, a.word, b.tag, first == head, second == head),
            hash_values(14, a.tag, b.word, first == head, second == head),
            hash_values(15, a.tag, b.tag, first == head, second == head)};
  }

  static std::array<std::uint64_t, 7> inside_features(const SourceTree& tree, std::uint32_t head,
                                                      std::uint32_t child, WordId word, bool right) {
    const Item item = describe(tree, head, child);
    const std::uint64_t side = hash_values(item.role, right);
    return {hash_values(0, side),
            hash_values(1, side, item.tag, tree[head].tag),
            hash_values(2, side, item.word),
            hash_values(3, right, word),
            hash_values(4, side, word),
            hash_values(5, right, word, item.word),
            hash_values(6, right, word, tree[head].word)};
  }

  MaxEnt swaps_;
  MaxEnt insides_;
};

}  // namespace graft::treelet::detail
