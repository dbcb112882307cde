// Trained maximum-entropy models over sparse binary features. A feature is a 64-bit hash, such as
// hash_values(kind, word, label); one that training did not keep weighs nothing. All scores are natural logs.
// Any number of threads may query a model. The trainers are in maxent_trainer.hpp.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

#include "graft/core/flat_array.hpp"
#include "graft/core/id_map.hpp"

namespace graft {

/// The features of one example.
using FeatureHashes = std::span<const std::uint64_t>;

/// The log probability of "yes" at these log odds; negate them for "no".
inline float log_sigmoid(float logit) {
  return std::min(logit, 0.0F) - std::log1p(std::exp(-std::abs(logit)));
}

/// Turns the scores of rival candidates into log probabilities.
inline void log_softmax(std::span<float> scores) {
  if (scores.empty()) return;
  const float best = std::ranges::max(scores);
  float sum = 0;
  for (const float score : scores) sum += std::exp(score - best);
  const float log_sum = std::log(sum);
  for (float& score : scores) score = (score - best) - log_sum;
}

namespace detail {
/// IdMap reserves the largest key.
constexpr std::uint64_t feature_key(std::uint64_t hash) { return std::min(hash, UINT64_MAX - 1); }
}  // namespace detail

/// Chooses among candidates that each have their own features, or decides between yes and no.
class MaxEnt {
 public:
  static constexpr std::string_view file_kind = "maxent";
  static constexpr std::uint32_t file_version = 1;

  std::size_t weight_count() const { return weights_.size(); }
  float weight(std::uint64_t feature) const { return weights_.get(detail::feature_key(feature), 0); }

  /// Of one candidate; log_softmax makes probabilities of several.
  float score(FeatureHashes features) const {
    for (const std::uint64_t feature : features) weights_.prefetch(feature);
    float sum = 0;
    for (const std::uint64_t feature : features) sum += weight(feature);
    return sum;
  }

  /// The log odds of "yes": the score plus a learnt bias.
  float logit(FeatureHashes features) const { return bias_ + score(features); }
  float log_probability(FeatureHashes features, bool answer) const {
    return log_sigmoid(answer ? logit(features) : -logit(features));
  }

  template <Archive A>
  void serialize(A& archive) {
    archive(bias_, weights_);
  }

 private:
  friend class MaxEntTrainer;

  float bias_ = 0;
  IdMap<float> weights_;
};

/// Chooses among a fixed set of classes, with one look-up a feature however many there are. A feature has a
/// weight for each class that it was seen with, and each class has a bias.
class MaxEntClassifier {
 public:
  static constexpr std::string_view file_kind = "maxent-classifier";
  static constexpr std::uint32_t file_version = 1;

  std::size_t class_count() const { return biases_.size(); }
  std::size_t weight_count() const { return weights_.size(); }

  /// Fills `result`, by class, reusing its memory.
  void log_probabilities(FeatureHashes features, std::vector<float>& result) const {
    biases_.prefetch(0);
    for (const std::uint64_t feature : features) rows_.prefetch(feature);
    result.assign(biases_.begin(), biases_.end());
    // A batch's rows are all asked for before any is read, so that they wait for memory together.
    std::array<Row, 32> rows;
    for (std::size_t count = 0; !features.empty(); features = features.subspan(count)) {
      count = std::min(features.size(), rows.size());
      for (std::size_t i = 0; i < count; ++i) {
        rows[i] = rows_.get(detail::feature_key(features[i]), {});
        weights_.prefetch(rows[i].first);
      }
      for (const Row row : std::span(rows).first(count)) {
        for (const Weight& weight : weights_.slice(row.first, row.last)) {
          if (weight.label >= result.size()) detail::throw_bad_index();
          result[weight.label] += weight.value;
        }
      }
    }
    log_softmax(result);
  }
  std::vector<float> log_probabilities(FeatureHashes features) const {
    std::vector<float> result;
    log_probabilities(features, result);
    return result;
  }

  template <Archive A>
  void serialize(A& archive) {
    archive(biases_, rows_, weights_);
  }

 private:
  friend class MaxEntClassifierTrainer;

  struct Row {
    std::uint32_t first = 0;
    std::uint32_t last = 0;
  };
  struct Weight {
    std::uint32_t label = 0;
    float value = 0;
  };

  FlatArray<float> biases_;
  IdMap<Row> rows_;
  FlatArray<Weight> weights_;
};

}  // namespace graft
