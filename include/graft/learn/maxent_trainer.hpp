// Trains the models of maxent.hpp by minimising log loss plus an L2 penalty. The same examples in the same
// order give the same bytes. A feature listed twice in an example counts twice. A trainer that is
// an rvalue is used up by train(), which spares a copy of its examples.
#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <ranges>
#include <vector>

#include "graft/core/interner.hpp"
#include "graft/learn/adagrad.hpp"
#include "graft/learn/detail/class_weights.hpp"
#include "graft/learn/detail/feature_lists.hpp"
#include "graft/learn/maxent.hpp"

namespace graft {

class MaxEntTrainer {
 public:
  using Options = MaxEntOptions;

  std::size_t size() const { return examples_.size(); }

  /// Makes room for this many decisions, with this many features in all.
  void reserve(std::size_t examples, std::size_t features) {
    examples_.reserve(examples);
    lists_.reserve(examples, features);
  }
  /// Call it a few examples before these features are added, and adding will not wait for memory.
  void prefetch(FeatureHashes features) const { lists_.prefetch_numbers(features); }

  /// A yes-or-no decision.
  void add(FeatureHashes features, bool answer) {
    examples_.push_back({lists_.size(), yes_or_no, answer ? 1U : 0U});
    lists_.push_back(features);
  }

  /// A choice, in which the candidate at index `right` was taken.
  template <std::ranges::sized_range Candidates>
    requires std::convertible_to<std::ranges::range_reference_t<const Candidates>, FeatureHashes>
  void add_choice(const Candidates& candidates, std::size_t right) {
    const std::size_t count = std::ranges::size(candidates);
    if (right >= count) throw UsageError("the right candidate is not among the candidates");
    examples_.push_back(
        {lists_.size(), static_cast<std::uint32_t>(count), static_cast<std::uint32_t>(right)});
    for (const auto& features : candidates) lists_.push_back(features);
  }

  MaxEnt train(const Options& options = {}) const& { return MaxEntTrainer(*this).train(options); }
  MaxEnt train(const Options& options = {}) && {
    PagedVector<std::uint32_t> uses = lists_.drop_rare(options.min_count);
    uses.push_back(static_cast<std::uint32_t>(size()));
    detail::AdaGrad descent(uses, options);
    std::vector<float> scores;
    detail::run_passes(size(), options, [&](const detail::Turn& turn) {
      detail::prefetch(&examples_[turn.coming[3]]);
      lists_.prefetch_bounds(examples_[turn.coming[2]].first_list);
      lists_.prefetch(examples_[turn.coming[1]].first_list);
      for (const std::uint32_t id : lists_[examples_[turn.coming[0]].first_list]) descent.prefetch(id);
      const Example& example = examples_[turn.example];
      if (example.candidates == yes_or_no) return learn_decision(descent, example, turn.rate);
      learn_choice(descent, example, turn.rate, scores);
    });

    MaxEnt model;
    model.bias_ = descent.weight(bias());
    for (std::uint32_t id = 0; id < bias(); ++id) {
      if (std::abs(descent.weight(id)) >= options.min_weight)
        model.weights_[lists_.keys()[id]] = descent.weight(id);
    }
    model.weights_.shrink_to_fit();
    return model;
  }

 private:
  static constexpr std::uint32_t yes_or_no = 0;

  struct Example {
    std::size_t first_list = 0;
    std::uint32_t candidates = yes_or_no;
    std::uint32_t right = 0;
  };

  std::uint32_t bias() const { return static_cast<std::uint32_t>(lists_.keys().size()); }

  float score(const detail::AdaGrad& descent, std::size_t list) const {
    float sum = 0;
    for (const std::uint32_t id : lists_[list]) sum += descent.weight(id);
    return sum;
  }

  void learn_decision(detail::AdaGrad& descent, const Example& example, float rate) const {
    const float logit = descent.weight(bias()) + score(descent, example.first_list);
    const float slope = 1 / (1 + std::exp(-logit)) - static_cast<float>(example.right);
    descent.step(bias(), slope, rate);
    for (const std::uint32_t id : lists_[example.first_list]) descent.step(id, slope, rate);
  }

  // Candidates share features, whose slopes must be summed before any step.
  void learn_choice(detail::AdaGrad& descent, const Example& example, float rate,
                    std::vector<float>& scores) const {
    scores.resize(example.candidates);
    for (std::size_t i = 0; i < scores.size(); ++i) scores[i] = score(descent, example.first_list + i);
    detail::scores_to_slopes(scores, example.right);
    for (std::size_t i = 0; i < scores.size(); ++i) {
      for (const std::uint32_t id : lists_[example.first_list + i]) descent.add_gradient(id, scores[i]);
    }
    for (std::size_t i = 0; i < scores.size(); ++i) {
      for (const std::uint32_t id : lists_[example.first_list + i]) descent.follow_gradient(id, rate);
    }
  }

  detail::FeatureLists lists_;
  PagedVector<Example> examples_;
};

/// Trains a MaxEntClassifier, which has any number of classes.
class MaxEntClassifierTrainer {
 public:
  using Options = MaxEntOptions;

  explicit MaxEntClassifierTrainer(std::size_t class_count) : class_count_(class_count) {
    if (class_count == 0) throw UsageError("a classifier needs a class");
  }

  std::size_t size() const { return labels_.size(); }

  /// Makes room for this many examples, with this many features in all.
  void reserve(std::size_t examples, std::size_t features) {
    labels_.reserve(examples);
    lists_.reserve(examples, features);
  }
  /// Call it a few examples before these features are added, and adding will not wait for memory.
  void prefetch(FeatureHashes features) const { lists_.prefetch_numbers(features); }

  void add(FeatureHashes features, std::size_t label) {
    if (label >= class_count_) throw UsageError("the example's class is not among the classes");
    lists_.push_back(features);
    labels_.push_back(static_cast<std::uint32_t>(label));
  }

  MaxEntClassifier train(const Options& options = {}) const& {
    return MaxEntClassifierTrainer(*this).train(options);
  }
  MaxEntClassifier train(const Options& options = {}) && {
    detail::ClassWeights weights = lay_out(lists_.drop_rare(options.min_count), options);
    std::vector<float> scores(detail::ClassWeights::padded(class_count_));
    detail::run_passes(size(), options, [&](const detail::Turn& turn) {
      detail::prefetch(&labels_[turn.coming[3]]);
      lists_.prefetch_bounds(turn.coming[3]);
      lists_.prefetch(turn.coming[2]);
      for (const std::uint32_t id : lists_[turn.coming[1]]) weights.prefetch_row(id);
      for (const std::uint32_t id : lists_[turn.coming[0]]) weights.prefetch_weights(id);
      learn(weights, turn, scores);
    });

    MaxEntClassifier model;
    weights.for_each(bias(), [&](std::uint32_t /*label*/, float value) { model.biases_.push_back(value); });
    for (std::uint32_t id = 0; id < bias(); ++id) {
      const auto first = static_cast<std::uint32_t>(model.weights_.size());
      weights.for_each(id, [&](std::uint32_t label, float value) {
        if (std::abs(value) >= options.min_weight) model.weights_.push_back({label, value});
      });
      const auto last = static_cast<std::uint32_t>(model.weights_.size());
      if (last > first) model.rows_[lists_.keys()[id]] = {first, last};
    }
    model.rows_.shrink_to_fit();
    return model;
  }

 private:
  std::uint32_t bias() const { return static_cast<std::uint32_t>(lists_.keys().size()); }

  /// A feature gets a weight for each class that it was seen with. Taking a class at a time needs no set of
  /// those pairs.
  detail::ClassWeights lay_out(std::span<const std::uint32_t> counts, const Options& options) const {
    PagedVector<std::uint64_t> by_label;
    for (std::uint32_t example = 0; example < size(); ++example)
      by_label.push_back(pack_pair(labels_[example], example));
    std::ranges::sort(by_label);
    PagedVector<std::uint32_t> last_labels(counts.size(), no_id);
    PagedVector<std::uint64_t> pairs;
    for (const std::uint64_t entry : by_label) {
      const auto label = static_cast<std::uint32_t>(entry >> 32U);
      for (const std::uint32_t id : lists_[entry & UINT32_MAX]) {
        if (std::exchange(last_labels[id], label) != label) pairs.push_back(pack_pair(id, label));
      }
    }
    std::ranges::sort(pairs);
    detail::ClassWeights weights(counts.size() + 1);
    for (const std::uint64_t pair : pairs) {
      const auto id = static_cast<std::uint32_t>(pair >> 32U);
      weights.enable(id, static_cast<std::uint32_t>(pair), detail::decay_per_use(options, counts[id]));
    }
    for (std::uint32_t label = 0; label < class_count_; ++label)
      weights.enable(bias(), label, detail::decay_per_use(options, size()));
    return weights;
  }

  void learn(detail::ClassWeights& weights, const detail::Turn& turn, std::span<float> scores) const {
    std::ranges::fill(scores, 0.0F);
    weights.add_to(scores, bias());
    for (const std::uint32_t id : lists_[turn.example]) weights.add_to(scores, id);
    detail::scores_to_slopes(scores.first(class_count_), labels_[turn.example]);
    weights.descend(bias(), scores, turn.rate);
    for (const std::uint32_t id : lists_[turn.example]) weights.descend(id, scores, turn.rate);
  }

  std::size_t class_count_;
  detail::FeatureLists lists_;
  PagedVector<std::uint32_t> labels_;
};

}  // namespace graft
