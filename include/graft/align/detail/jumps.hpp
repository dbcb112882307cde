// The jump weights of the HMM alignment model, and the expected counts from which they are estimated.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <numeric>

#include "graft/core/version.hpp"

namespace graft::detail {

/// Expected counts are summed in fixed point: integer sums do not depend on how threads share the work.
using FixedCount = std::uint64_t;
inline constexpr float least_fixed_count = 0x1p-28F;
inline FixedCount to_fixed(float count) { return static_cast<std::int64_t>(count / least_fixed_count); }
inline double from_fixed(FixedCount count) { return static_cast<double>(count) * least_fixed_count; }

/// Jumps of up to `reach` have a weight each. Longer ones share one to the left and one to the right, which
/// makes a step linear in the sentence length.
struct Jumps {
  static constexpr std::ptrdiff_t reach = 7;
  static constexpr std::ptrdiff_t near = 2 * reach + 1;
  static constexpr std::ptrdiff_t far_left = near;
  static constexpr std::ptrdiff_t far_right = near + 1;
  static constexpr std::ptrdiff_t kinds = near + 2;
  using Weights = std::array<float, kinds>;

  /// Returns the jump of a kind, or the shortest one if the kind is far. Jumps to the left are negative.
  static constexpr std::ptrdiff_t shortest(std::ptrdiff_t kind) {
    return kind == far_left ? -reach - 1 : kind == far_right ? reach + 1 : kind - reach;
  }

  static Weights uniform() {
    Weights weights;
    weights.fill(1.0F / kinds);
    return weights;
  }
};

/// A jump's weight is how often it was taken over how often it was on offer, as short sentences offer few.
struct JumpCounts {
  std::array<FixedCount, Jumps::kinds> taken{};
  /// The offers, by the longest jump that was possible on each side, where all far jumps count as one. The
  /// left side is indexed by that length plus 1, since it is -1 at position 0, which is no destination.
  std::array<FixedCount, Jumps::reach + 3> room_left{};
  std::array<FixedCount, Jumps::reach + 2> room_right{};

  /// Counts an offer of every jump from `-left` to `right`.
  void offer(std::ptrdiff_t left, std::ptrdiff_t right, FixedCount count) {
    room_left[std::min(left, Jumps::reach + 1) + 1] += count;
    room_right[std::min(right, Jumps::reach + 1)] += count;
  }

  FixedCount offered(std::ptrdiff_t kind) const {
    const std::ptrdiff_t jump = Jumps::shortest(kind);
    return jump > 0 ? std::reduce(room_right.begin() + jump, room_right.end())
                    : std::reduce(room_left.begin() + 1 - jump, room_left.end());
  }

  JumpCounts& operator+=(const JumpCounts& other) {
    std::ranges::transform(taken, other.taken, taken.begin(), std::plus{});
    std::ranges::transform(room_left, other.room_left, room_left.begin(), std::plus{});
    std::ranges::transform(room_right, other.room_right, room_right.begin(), std::plus{});
    return *this;
  }

  Jumps::Weights estimate(const Jumps::Weights& prior, double prior_count) const {
    Jumps::Weights weights;
    float sum = 0;
    for (std::ptrdiff_t kind = 0; kind < Jumps::kinds; ++kind) {
      weights[kind] = static_cast<float>((from_fixed(taken[kind]) + prior_count * prior[kind]) /
                                         (from_fixed(offered(kind)) + prior_count));
      sum += weights[kind];
    }
    for (float& weight : weights) weight = std::max(weight / sum, 1e-4F);
    return weights;
  }
};

}  // namespace graft::detail
