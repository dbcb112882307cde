// What the maximum-entropy trainers share: options, and stochastic descent by AdaGrad.
#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <array>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <span>
#include <utility>
#include <vector>

#include "graft/core/detail/prefetch.hpp"
#include "graft/core/detail/random.hpp"
#include "graft/core/hash.hpp"
#include "graft/core/paged_vector.hpp"
#include "graft/core/settings.hpp"

namespace graft {

/// How a maximum-entropy model is trained.
struct MaxEntOptions {
  float l2 = 1;
  std::uint32_t min_count = 2;
  std::uint32_t passes = 4;
  float learning_rate = 0.3F;
  std::uint64_t seed = 1;
  float min_weight = 0;

  void describe(SettingList& list) {
    list.number("maxent-l2", l2, 0, 1e6F, "the penalty is half this times the sum of squared weights");
    list.number("maxent-min-count", min_count, 1, 1000000000, "features seen less often are dropped");
    list.number("maxent-passes", passes, 1, 100000, "passes over the examples");
    list.number("maxent-learning-rate", learning_rate, 1e-6F, 100, "size of the first steps");
    list.number("maxent-seed", seed, 0, UINT64_MAX, "seed of the order of examples");
    list.number("maxent-min-weight", min_weight, 0, 100, "learnt weights smaller than this are not stored");
  }
};

namespace detail {

/// An example to learn from, and four ever further behind it in the queue, for prefetching.
struct Turn {
  std::uint32_t example = 0;
  std::array<std::uint32_t, 4> coming{};
  float rate = 0;
};

/// Walks through runs of neighbouring examples, and stays in the last run.
class RunCursor {
 public:
  RunCursor(std::span<const std::uint32_t> starts, std::size_t run_length, std::size_t example_count)
      : starts_(starts), run_length_(run_length), example_count_(example_count) {}

  std::uint32_t next() {
    if (example_ == end_) {
      example_ = starts_.front();
      end_ = std::min(example_ + run_length_, example_count_);
      if (starts_.size() > 1) starts_ = starts_.subspan(1);
    }
    return static_cast<std::uint32_t>(example_++);
  }

 private:
  std::span<const std::uint32_t> starts_;
  std::size_t run_length_;
  std::size_t example_count_;
  std::size_t example_ = 0;
  std::size_t end_ = 0;
};

/// Calls `learn(turn)` in a seeded order, while the rate falls to 0 so that the noise dies away.
template <std::invocable<const Turn&> Learn>
void run_passes(std::size_t example_count, const MaxEntOptions& options, Learn learn) {
  if (example_count == 0) return;
  // Large sets are shuffled in short runs of neighbours: a cache miss for each example would cost more than
  // learning from it does.
  const std::size_t run_length = std::clamp<std::size_t>(example_count / 8192, 1, 16);
  PagedVector<std::uint32_t> starts;
  for (std::size_t start = 0; start < example_count; start += run_length) starts.push_back(start);
  const double steps = static_cast<double>(starts.size()) * options.passes;
  double left = steps;
  for (std::uint32_t pass = 0; pass < options.passes; ++pass) {
    shuffle_by(starts, [&](std::size_t unplaced) { return hash_values(options.seed, pass, unplaced); });
    RunCursor cursor(starts, run_length, example_count);
    std::array<std::uint32_t, 32> queue{};
    for (std::uint32_t& example : queue) example = cursor.next();
    std::size_t step = 0;
    const auto ahead = [&](std::size_t distance) { return queue[(step + distance) % queue.size()]; };
    for (const std::size_t start : starts) {
      const float rate = options.learning_rate * static_cast<float>(std::min(1.0, 2 * left-- / steps));
      for (std::size_t example = start; example < std::min(start + run_length, example_count); ++example) {
        learn(Turn{ahead(0), {ahead(2), ahead(5), ahead(10), ahead(20)}, rate});
        queue[step++ % queue.size()] = cursor.next();
      }
    }
  }
}

/// The L2 penalty of a weight is spread over its uses, so that a step touches only its example's weights.
inline float decay_per_use(const MaxEntOptions& options, std::size_t uses) {
  return options.l2 / static_cast<float>(std::max<std::size_t>(uses, 1));
}

class AdaGrad {
 public:
  /// Weights start at 0. `uses` has how often a pass adds to each one's gradient.
  AdaGrad(std::span<const std::uint32_t> uses, const MaxEntOptions& options) {
    state_.reserve(uses.size());
    for (const std::uint32_t count : uses) state_.push_back({.decay = decay_per_use(options, count)});
  }

  void prefetch(std::size_t id) const { detail::prefetch(&state_[id]); }
  float weight(std::size_t id) const { return state_[id].value; }

  void add_gradient(std::size_t id, float slope) {
    state_[id].gradient += slope + state_[id].decay * weight(id);
  }
  void follow_gradient(std::size_t id, float rate) {
    descend(id, std::exchange(state_[id].gradient, 0.0F), rate);
  }
  /// Adds and follows at once.
  void step(std::size_t id, float slope, float rate) {
    descend(id, slope + state_[id].decay * weight(id), rate);
  }

 private:
  // Together, so that using a weight costs a single cache line.
  struct State {
    float value = 0;
    float squares = 1;
    float decay = 0;
    float gradient = 0;
  };

  void descend(std::size_t id, float slope, float rate) {
    state_[id].squares += slope * slope;
    state_[id].value -= rate * slope / std::sqrt(state_[id].squares);
  }

  PagedVector<State> state_;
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
