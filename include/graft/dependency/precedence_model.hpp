// Which of two things comes first in the target, by maximum entropy on the source alone. Unlike head-relative
// places, these answers do not depend on what else has been placed, so they can guide a search over subsets.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <vector>

#include "graft/dependency/source_tree.hpp"
#include "graft/learn/maxent.hpp"

namespace graft::dependency {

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

  template <Archive A>
  void serialize(A& archive) {
    archive(swaps_, insides_);
  }

 private:
  friend class PrecedenceTrainer;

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

}  // namespace graft::dependency
