// What the maximum-entropy trainers share: options, numbered features, and stochastic descent by AdaGrad.
#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <numeric>
#include <span>
#include <utility>
#include <vector>

#include "graft/core/prefetch.hpp"
#include "graft/core/settings.hpp"
#include "graft/learn/maxent.hpp"

namespace graft {

struct MaxEntOptions {
  float l2 = 1;
  std::uint32_t min_count = 2;
  std::uint32_t passes = 4;
  float learning_rate = 0.3F;
  std::uint64_t seed = 1;

  void describe(SettingList& list) {
    list.number("maxent-l2", l2, 0, 1e6F, "the penalty is half this times the sum of squared weights");
    list.number("maxent-min-count", min_count, 1, 1000000000, "features seen less often are dropped");
    list.number("maxent-passes", passes, 1, 100000, "passes over the examples");
    list.number("maxent-learning-rate", learning_rate, 1e-6F, 100, "size of the first steps");
    list.number("maxent-seed", seed, 0, UINT64_MAX, "seed of the order of examples");
  }
};

namespace detail {

/// Lists of features, which are numbered as they come.
class FeatureLists {
 public:
  std::size_t size() const { return starts_.size() - 1; }
  std::span<const std::uint32_t> operator[](std::size_t list) const {
    return std::span(ids_).subspan(starts_[list], starts_[list + 1] - starts_[list]);
  }
  /// By number.
  std::span<const std::uint64_t> keys() const { return keys_; }

  void push_back(FeatureHashes features) {
    for (const std::uint64_t feature : features) numbers_.prefetch(feature);
    for (const std::uint64_t feature : features) {
      const auto [id, fresh] =
          numbers_.insert(feature_key(feature), static_cast<std::uint32_t>(keys_.size()));
      if (fresh) keys_.push_back(feature_key(feature));
      ids_.push_back(id);
    }
    starts_.push_back(ids_.size());
  }

  PagedVector<std::uint32_t> counts() const {
    PagedVector<std::uint32_t> counts(keys_.size());
    for (const std::uint32_t id : ids_) ++counts[id];
    return counts;
  }

 private:
  IdMap<std::uint32_t> numbers_;
  PagedVector<std::uint64_t> keys_;
  PagedVector<std::uint32_t> ids_;
  PagedVector<std::size_t> starts_{0};
};

/// An example to learn from, and the two that follow it, for prefetching.
struct Turn {
  std::uint32_t example = 0;
  std::uint32_t next = 0;
  std::uint32_t after_next = 0;
  float rate = 0;
};

/// Calls `learn(turn)` in a seeded order, while the rate falls to 0 so that the noise dies away.
template <std::invocable<const Turn&> Learn>
void run_passes(std::size_t example_count, const MaxEntOptions& options, Learn learn) {
  // Large sets are shuffled in short runs of neighbours: a cache miss for each example would cost more than
  // learning from it does.
  const std::size_t run_length = std::clamp<std::size_t>(example_count / 8192, 1, 16);
  PagedVector<std::uint32_t> starts;
  for (std::size_t start = 0; start < example_count; start += run_length) starts.push_back(start);
  const double steps = static_cast<double>(starts.size()) * options.passes;
  double left = steps;
  for (std::uint32_t pass = 0; pass < options.passes; ++pass) {
    // std::shuffle differs between standard libraries.
    for (std::size_t i = starts.size(); i > 1; --i) {
      std::swap(starts[i - 1], starts[hash_values(options.seed, pass, i) % i]);
    }
    for (std::size_t run = 0; run < starts.size(); ++run) {
      const float rate = options.learning_rate * static_cast<float>(std::min(1.0, 2 * left-- / steps));
      const std::size_t end = std::min(starts[run] + run_length, example_count);
      const auto later = [&](std::size_t example) {
        return example < end ? static_cast<std::uint32_t>(example)
                             : starts[std::min(run + 1 + (example - end) / run_length, starts.size() - 1)];
      };
      for (std::uint32_t example = starts[run]; example < end; ++example)
        learn(Turn{example, later(example + 1), later(example + 2), rate});
    }
  }
}

/// The L2 penalty of a weight is spread over its uses, so that a step touches only its example's weights.
inline float decay_per_use(const MaxEntOptions& options, std::size_t uses) {
  return options.l2 / static_cast<float>(std::max<std::size_t>(uses, 1));
}

class AdaGrad {
 public:
  /// Weights start at 0, and stay there unless they are enabled.
  AdaGrad(std::size_t weight_count, const MaxEntOptions& options) : options_(options), state_(weight_count) {}

  /// `uses` is how often a pass adds to the weight's gradient.
  void enable(std::size_t id, std::size_t uses) {
    state_[id].squares = 1;
    state_[id].decay = decay_per_use(options_, uses);
  }

  void set_rate(float rate) { rate_ = rate; }
  void prefetch(std::size_t id) const { detail::prefetch(&state_[id]); }
  float weight(std::size_t id) const { return state_[id].value; }

  void add_gradient(std::size_t id, float slope) {
    state_[id].gradient += slope + state_[id].decay * weight(id);
  }

  /// Follows the gradient that has been added.
  void step(std::size_t id) { descend(id, std::exchange(state_[id].gradient, 0.0F)); }
  /// Adds and follows at once.
  void step(std::size_t id, float slope) { descend(id, slope + state_[id].decay * weight(id)); }

 private:
  // Together, so that using a weight costs a single cache line.
  struct State {
    float value = 0;
    float squares = std::numeric_limits<float>::max();
    float decay = 0;
    float gradient = 0;
  };

  void descend(std::size_t id, float slope) {
    state_[id].squares += slope * slope;
    state_[id].value -= rate_ * slope / std::sqrt(state_[id].squares);
  }

  MaxEntOptions options_;
  PagedVector<State> state_;
  float rate_ = 0;
};

/// Turns scores into the slope of the log loss by each.
inline void scores_to_slopes(std::span<float> scores, std::uint32_t right) {
  Eigen::Map<Eigen::ArrayXf> values(scores.data(), static_cast<Eigen::Index>(scores.size()));
  // Eigen's own exp and sum would round by the alignment of the memory.
  const float best = values.maxCoeff();
  values = values.unaryExpr([best](float score) { return std::exp(score - best); });
  values /= std::accumulate(scores.begin(), scores.end(), 0.0F);
  values[right] -= 1;
}

}  // namespace detail
}  // namespace graft
