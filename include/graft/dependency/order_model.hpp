// The head-relative order model (Quirk, Menezes and Cherry 2005, section 2.4): a decision tree that gives the
// probability of a target modifier's place from its and its head's words, their source words and parts of
// speech, the source modifier's place, and its relation where the input has one.
#pragma once

#include <algorithm>
#include <array>
#include <span>

#include "graft/dependency/source_tree.hpp"
#include "graft/learn/decision_tree_model.hpp"

namespace graft::dependency {

/// A target word, and the position of the source word that it belongs to. Either may be no_id.
struct TargetWord {
  WordId word = no_id;
  std::uint32_t source = no_id;
};

class OrderModel {
 public:
  /// Places further out share this one's class.
  static constexpr int farthest = 5;
  using Question = std::array<std::uint32_t, 8>;

  static Question question(std::span<const SourceWord> source, TargetWord head, TargetWord modifier) {
    const SourceWord above = head.source == no_id ? SourceWord{} : source[head.source];
    SourceWord below = modifier.source == no_id ? SourceWord{} : source[modifier.source];
    // The words of one source word have no source order, and their relation is not to each other.
    if (modifier.source == head.source) below = {.word = below.word, .place = 0};
    const auto place = static_cast<std::uint32_t>(std::clamp(below.place, -farthest, farthest) + farthest);
    return {modifier.word, head.word, below.word, above.word, below.tag, above.tag, place, below.relation};
  }

  /// `place` is -1 for the nearest modifier on the left, +1 on the right.
  static std::size_t class_of(int place) {
    return static_cast<std::size_t>(std::clamp(place, -farthest, farthest) + farthest - (place > 0 ? 1 : 0));
  }

  /// As in a model that was trained without one. Then it must not be asked.
  bool empty() const { return tree_.leaf_count() == 0; }

  /// By class.
  std::span<const float> log_probabilities(const Question& question) const {
    return tree_.log_probabilities(question);
  }

  template <Archive A>
  void serialize(A& archive) {
    archive(tree_);
    archive.require(empty() || tree_.class_count() == 2 * farthest, "the order model has the wrong classes");
  }

 private:
  friend class OrderModelTrainer;

  DecisionTree tree_;
};

}  // namespace graft::dependency

namespace graft::treelet {
using dependency::TargetWord;
}  // namespace graft::treelet
