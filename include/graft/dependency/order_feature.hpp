// The order model as a feature. Its state makes hypotheses recombine on their head word.
#pragma once

#include <array>
#include <vector>

#include "graft/dependency/rule.hpp"
#include "graft/search/feature.hpp"

namespace graft::dependency {

class OrderFeature {
 public:
  static constexpr std::array names{"order"};
  using State = HeadState;

  /// Without a model the value is 0, and all states are equal.
  explicit OrderFeature(const OrderModel* model) : model_(model) {}

  State score(const Rule& rule, std::span<const State> tails, FeatureValues& values) {
    if (model_ == nullptr) return {};
    State state = rule.extends ? tails[0] : rule.start;
    double score = rule.settled_order;
    for (const Attachment& attachment : rule.attachments) {
      const TargetWord modifier = attachment.tail == no_id ? attachment.word : tails[attachment.tail].head();
      if (modifier.word == no_id) continue;
      if (state.word == no_id) {
        state = State::of(modifier);  // The first modifier of an empty head takes its place.
        continue;
      }
      score += answer(rule.sentence, state.head(),
                      modifier)[OrderModel::class_of(state.take_place(attachment.right))];
    }
    values.add(0, score);
    if (rule.completes) state.left = state.right = 0;
    return state;
  }

  void estimate_rule(const Rule& rule, FeatureValues& values) const {
    if (model_ != nullptr) values.add(0, rule.settled_order);
  }

 private:
  struct Answer {
    OrderModel::Question question{};
    const float* log_probabilities = nullptr;
  };
  static constexpr std::size_t remembered = 4096;

  const float* answer(std::span<const SourceWord> sentence, TargetWord head, TargetWord modifier) {
    const OrderModel::Question question = OrderModel::question(sentence, head, modifier);
    Answer& known =
        answers_[mix_bits(pack_pair(head.word * 61 + head.source, modifier.word * 61 + modifier.source)) %
                 remembered];
    if (known.log_probabilities == nullptr || known.question != question) {
      known = {question, model_->log_probabilities(question).data()};
    }
    return known.log_probabilities;
  }

  const OrderModel* model_;
  std::vector<Answer> answers_ = std::vector<Answer>(remembered);
};

}  // namespace graft::dependency
