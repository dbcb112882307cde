// Eight floats that are computed on at once, for loops that run under with_wide_vectors().
//
// They are passed by reference, because the way to pass them by value depends on the instruction set.
#pragma once

#include <cstddef>
#include <cstdint>

#include "graft/core/detail/wide_vectors.hpp"

namespace graft::detail {

inline constexpr std::size_t lane_count = 8;
using Lanes [[gnu::vector_size(lane_count * sizeof(float))]] = float;

/// The lanes that start at any float of an array.
struct [[gnu::packed, gnu::may_alias]] StoredLanes {
  Lanes value;
};
[[gnu::always_inline]] inline StoredLanes& lanes_at(float* first) {
  return *reinterpret_cast<StoredLanes*>(first);
}
[[gnu::always_inline]] inline const StoredLanes& lanes_at(const float* first) {
  return *reinterpret_cast<const StoredLanes*>(first);
}

/// Applies the hyperbolic tangent to within 0.0001, by a convergent of Lambert's continued fraction.
[[gnu::always_inline]] inline void apply_tanh(Lanes& x) {
  const Lanes limit = Lanes{} + 4.97F;
  x = x > limit ? limit : x;
  x = x < -limit ? -limit : x;
  const Lanes square = x * x;
  x *= (135135.F + square * (17325.F + square * (378.F + square))) /
       (135135.F + square * (62370.F + square * (3150.F + square * 28.F)));
}

[[gnu::always_inline]] inline void apply_sigmoid(Lanes& x) {
  x *= 0.5F;
  apply_tanh(x);
  x = 0.5F * x + 0.5F;
}

/// Replaces positive numbers by one over their square roots, to within 0.2%. Halving the exponent gives a
/// first guess, and one step of Newton's method improves it.
[[gnu::always_inline]] inline void apply_inverse_root(Lanes& x) {
  using Bits [[gnu::vector_size(sizeof(Lanes))]] = std::int32_t;
  const auto guess = reinterpret_cast<Lanes>(0x5F3759DF - (reinterpret_cast<Bits>(x) >> 1));
  x = guess * (1.5F - 0.5F * x * guess * guess);
}

}  // namespace graft::detail
