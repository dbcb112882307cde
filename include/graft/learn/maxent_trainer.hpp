// Trains the models of maxent.hpp by minimising log loss plus an L2 penalty. The same examples in the same
// order give the same bytes. A feature listed twice in an example counts twice.
#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <ranges>
#include <vector>

#include "graft/learn/adagrad.hpp"
#include "graft/learn/maxent.hpp"

namespace graft {

class MaxEntTrainer {
 public:
  using Options = MaxEntOptions;

  std::size_t size() const { return examples_.size(); }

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

  MaxEnt train(const Options& options = {}) const {
    const PagedVector<std::uint32_t> counts = lists_.counts();
    detail::AdaGrad descent(counts.size() + 1, options);
    for (std::uint32_t id = 0; id < counts.size(); ++id) {
      if (counts[id] >= options.min_count) descent.enable(id, counts[id]);
    }
    descent.enable(bias(), size());
    std::vector<float> scores;
    descent.run(size(), [&](std::uint32_t index) {
      const Example& example = examples_[index];
      if (example.candidates == yes_or_no) return learn_decision(descent, example);
      learn_choice(descent, example, scores);
    });

    MaxEnt model;
    model.bias_ = descent.weight(bias());
    for (std::uint32_t id = 0; id < counts.size(); ++id) {
      if (counts[id] >= options.min_count) model.weights_[lists_.keys()[id]] = descent.weight(id);
    }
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

  void learn_decision(detail::AdaGrad& descent, const Example& example) const {
    const float logit = descent.weight(bias()) + score(descent, example.first_list);
    const float slope = 1 / (1 + std::exp(-logit)) - static_cast<float>(example.right);
    descent.step(bias(), slope);
    for (const std::uint32_t id : lists_[example.first_list]) descent.step(id, slope);
  }

  // Candidates share features, whose slopes must be summed before any step.
  void learn_choice(detail::AdaGrad& descent, const Example& example, std::vector<float>& scores) const {
    scores.resize(example.candidates);
    for (std::size_t i = 0; i < scores.size(); ++i) scores[i] = score(descent, example.first_list + i);
    detail::scores_to_slopes(scores, example.right);
    for (std::size_t i = 0; i < scores.size(); ++i) {
      for (const std::uint32_t id : lists_[example.first_list + i]) descent.add_gradient(id, scores[i]);
    }
    for (std::size_t i = 0; i < scores.size(); ++i) {
      for (const std::uint32_t id : lists_[example.first_list + i]) descent.step(id);
    }
  }

  detail::FeatureLists lists_;
  PagedVector<Example> examples_;
};

class MaxEntClassifierTrainer {
 public:
  using Options = MaxEntOptions;

  explicit MaxEntClassifierTrainer(std::size_t class_count) : class_count_(class_count) {
    if (class_count == 0) throw UsageError("a classifier needs a class");
  }

  std::size_t size() const { return labels_.size(); }

  void add(FeatureHashes features, std::size_t label) {
    if (label >= class_count_) throw UsageError("the example's class is not among the classes");
    lists_.push_back(features);
    labels_.push_back(static_cast<std::uint32_t>(label));
  }

  MaxEntClassifier train(const Options& options = {}) const {
    const PagedVector<std::uint32_t> counts = lists_.counts();
    const Layout layout = lay_out(counts, options.min_count);
    detail::AdaGrad descent(layout.labels.size(), options);
    for (std::uint32_t label = 0; label < class_count_; ++label) descent.enable(label, size());
    for (std::uint32_t id = 0; id < counts.size(); ++id) {
      for (auto w = layout.rows[id].first; w < layout.rows[id].last; ++w) descent.enable(w, counts[id]);
    }
    std::vector<float> scores(class_count_);
    descent.run(size(), [&](std::uint32_t example) { learn(descent, layout, example, scores); });

    MaxEntClassifier model;
    for (std::uint32_t label = 0; label < class_count_; ++label)
      model.biases_.push_back(descent.weight(label));
    for (std::uint32_t id = 0; id < counts.size(); ++id) {
      const auto [first, last] = layout.rows[id];
      if (first == last) continue;
      const auto start = static_cast<std::uint32_t>(model.weights_.size());
      model.rows_[lists_.keys()[id]] = {start, start + (last - first)};
      for (auto w = first; w < last; ++w) model.weights_.push_back({layout.labels[w], descent.weight(w)});
    }
    return model;
  }

 private:
  using Row = MaxEntClassifier::Row;

  /// The weights: first the biases, then a row for each feature.
  struct Layout {
    PagedVector<Row> rows;
    PagedVector<std::uint32_t> labels;
  };

  Layout lay_out(std::span<const std::uint32_t> counts, std::uint32_t min_count) const {
    IdMap<bool> seen;
    PagedVector<std::uint64_t> pairs;
    for (std::size_t example = 0; example < size(); ++example) {
      for (const std::uint32_t id : lists_[example]) {
        const std::uint64_t pair = pack_pair(id, labels_[example]);
        if (counts[id] >= min_count && seen.insert(pair, true).second) pairs.push_back(pair);
      }
    }
    std::ranges::sort(pairs);
    Layout layout{PagedVector<Row>(counts.size()), {}};
    for (std::uint32_t label = 0; label < class_count_; ++label) layout.labels.push_back(label);
    for (const std::uint64_t pair : pairs) {
      Row& row = layout.rows[pair >> 32U];
      if (row.last == 0) row.first = static_cast<std::uint32_t>(layout.labels.size());
      layout.labels.push_back(static_cast<std::uint32_t>(pair));
      row.last = static_cast<std::uint32_t>(layout.labels.size());
    }
    return layout;
  }

  void learn(detail::AdaGrad& descent, const Layout& layout, std::uint32_t example,
             std::vector<float>& scores) const {
    const auto for_each_weight = [&](auto visit) {
      for (std::uint32_t label = 0; label < class_count_; ++label) visit(label, label);
      for (const std::uint32_t id : lists_[example]) {
        for (auto w = layout.rows[id].first; w < layout.rows[id].last; ++w) visit(w, layout.labels[w]);
      }
    };
    std::ranges::fill(scores, 0.0F);
    for_each_weight([&](std::uint32_t w, std::uint32_t label) { scores[label] += descent.weight(w); });
    detail::scores_to_slopes(scores, labels_[example]);
    for_each_weight([&](std::uint32_t w, std::uint32_t label) { descent.step(w, scores[label]); });
  }

  std::size_t class_count_;
  detail::FeatureLists lists_;
  PagedVector<std::uint32_t> labels_;
};

}  // namespace graft
