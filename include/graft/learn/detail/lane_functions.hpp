// The functions that networks and their optimiser apply to eight floats at once. They use only the four basic
// operations, so they give the same bits with any mathematical library.
#pragma once

#include <cstdint>

#include "graft/core/detail/lanes.hpp"

namespace graft::detail {

/// Applies the hyperbolic tangent to within 0.0001, by a convergent of Lambert's continued fraction.
[[gnu::always_inline]] inline void apply_tanh(LaneVector& x) {
  const LaneVector limit = LaneVector{} + 4.97F;
  x = x > limit ? limit : x;
  x = x < -limit ? -limit : x;
  const LaneVector square = x * x;
  x *= (135135.F + square * (17325.F + square * (378.F + square))) /
       (135135.F + square * (62370.F + square * (3150.F + square * 28.F)));
}

[[gnu::always_inline]] inline void apply_sigmoid(LaneVector& x) {
  x *= 0.5F;
  apply_tanh(x);
  x = 0.5F * x + 0.5F;
}

/// Replaces positive numbers by one over their square roots, to within 0.2%. Halving the exponent gives a
/// first guess, and one step of Newton's method improves it.
[[gnu::always_inline]] inline void apply_inverse_root(LaneVector& x) {
  using Bits [[gnu::vector_size(sizeof(LaneVector))]] = std::int32_t;
  const auto guess = reinterpret_cast<LaneVector>(0x5F3759DF - (reinterpret_cast<Bits>(x) >> 1));
  x = guess * (1.5F - 0.5F * x * guess * guess);
}

}  // namespace graft::detail
