// Trains the two models of word order on projected trees.
#pragma once

#include <algorithm>
#include <vector>
#include "graft/dependency/aligned_trees.hpp"
#include "graft/dependency/order_model.hpp"
#include "graft/dependency/precedence_model.hpp"
#include "graft/learn/decision_tree.hpp"
#include "graft/learn/maxent_trainer.hpp"

namespace graft::dependency {

/// Learns an OrderModel from the pairs that it is given.
class OrderModelTrainer {
 public:
  /// The paper's model is not told the relation.
  explicit OrderModelTrainer(Preset preset) : sees_relations_(preset == Preset::graft) {}
  OrderModelTrainer() = default;

  void add(const AlignedTrees& trees) {
    const auto word = [&](std::uint32_t index) {
      return TargetWord{trees.target[index], trees.projection.sources[index]};
    };
    for (std::uint32_t head = 0; head < trees.target.size(); ++head) {
      const auto& modifiers = trees.modifiers[head];
      auto place = -static_cast<int>(std::ranges::lower_bound(modifiers, head) - modifiers.begin());
      for (const std::uint32_t modifier : modifiers) {
        if (place == 0) ++place;
        OrderModel::Question question =
            OrderModel::question(trees.source.words(), word(head), word(modifier));
        if (!sees_relations_) question.back() = no_id;
        examples_.add(question, OrderModel::class_of(place++));
      }
    }
  }
  OrderModel train(const DecisionTreeOptions& options = {}) const {
    OrderModel model;
    model.tree_ = examples_.train(options);
    return model;
  }

 private:
  bool sees_relations_ = true;
  DecisionTreeTrainer examples_{std::tuple_size_v<OrderModel::Question>, 2 * OrderModel::farthest};
};

/// Learns a PrecedenceModel from the pairs that it is given.
class PrecedenceTrainer {
 public:
  void add(const AlignedTrees& trees) {
    const std::vector<float> places = subtree_places(trees);
    for (std::uint32_t head = 0; head < trees.source.size(); ++head) {
      add_swaps(trees, places, head);
      add_insides(trees, places, head);
    }
  }
  PrecedenceModel train(const MaxEntOptions& options = {.min_weight = 0.04F}) && {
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
        swaps_.add(PrecedenceModel::swap_features(trees.source, head, items[i], items[j]),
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
        insides_.add(PrecedenceModel::inside_features(trees.source, head, child, trees.target[word], right),
                     outwards(places[child]) < outwards(static_cast<float>(word)));
      }
    }
  }

  MaxEntTrainer swaps_;
  MaxEntTrainer insides_;
};

}  // namespace graft::dependency
