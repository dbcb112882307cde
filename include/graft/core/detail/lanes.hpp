// Eight floats that are computed on at once, for loops that run under with_wide_vectors(). Every sum has a
// fixed order, so the results are the same whichever instructions carry them out.
#pragma once

#include <cstddef>

#include "graft/core/detail/wide_vectors.hpp"

namespace graft::detail {

inline constexpr std::size_t lane_count = 8;
/// The compiler's own type, which has all arithmetic operators. Pass it by reference, because the way to pass
/// it by value depends on the instruction set.
using LaneVector [[gnu::vector_size(lane_count * sizeof(float))]] = float;

/// The lanes that start at any float of an array.
struct [[gnu::packed, gnu::may_alias]] StoredLanes {
  LaneVector value;
};
[[gnu::always_inline]] inline StoredLanes& lanes_at(float* first) {
  return *reinterpret_cast<StoredLanes*>(first);
}
[[gnu::always_inline]] inline const StoredLanes& lanes_at(const float* first) {
  return *reinterpret_cast<const StoredLanes*>(first);
}

/// A LaneVector that a function can return, with sums across its lanes. Its functions are always inlined, so
/// that they use their caller's instructions.
struct alignas(32) Lanes {
  static constexpr std::ptrdiff_t count = lane_count;
  using Vector = LaneVector;

  Vector values;

  [[gnu::always_inline]] static Lanes all(float x) { return {Vector{x, x, x, x, x, x, x, x}}; }
  [[gnu::always_inline]] static Lanes load(const float* from) { return {lanes_at(from).value}; }
  [[gnu::always_inline]] void store(float* to) const { lanes_at(to).value = values; }

  [[gnu::always_inline]] Lanes operator+(const Lanes& other) const { return {values + other.values}; }
  [[gnu::always_inline]] Lanes operator*(const Lanes& other) const { return {values * other.values}; }
  [[gnu::always_inline]] Lanes operator/(const Lanes& other) const { return {values / other.values}; }
  [[gnu::always_inline]] void operator+=(const Lanes& other) { values += other.values; }

  [[gnu::always_inline]] Lanes first() const {
    return {__builtin_shufflevector(values, values, 0, 0, 0, 0, 0, 0, 0, 0)};
  }
  [[gnu::always_inline]] Lanes last() const {
    return {__builtin_shufflevector(values, values, 7, 7, 7, 7, 7, 7, 7, 7)};
  }

  [[gnu::always_inline]] float sum() const {
    Vector sums = values + __builtin_shufflevector(values, values, 4, 5, 6, 7, 0, 1, 2, 3);
    sums += __builtin_shufflevector(sums, sums, 2, 3, 0, 1, 6, 7, 4, 5);
    return sums[0] + sums[1];
  }
  /// Returns, in each lane, the sum of that lane and all earlier ones.
  [[gnu::always_inline]] Lanes prefix_sums() const {
    Vector sums = values;
    sums += __builtin_shufflevector(sums, sums, 0, 0, 2, 2, 4, 4, 6, 6) * Vector{0, 1, 0, 1, 0, 1, 0, 1};
    sums += __builtin_shufflevector(sums, sums, 1, 1, 1, 1, 5, 5, 5, 5) * Vector{0, 0, 1, 1, 0, 0, 1, 1};
    sums += __builtin_shufflevector(sums, sums, 3, 3, 3, 3, 3, 3, 3, 3) * Vector{0, 0, 0, 0, 1, 1, 1, 1};
    return {sums};
  }
  /// Returns, in each lane, the sum of that lane and all later ones.
  [[gnu::always_inline]] Lanes suffix_sums() const {
    Vector sums = values;
    sums += __builtin_shufflevector(sums, sums, 1, 1, 3, 3, 5, 5, 7, 7) * Vector{1, 0, 1, 0, 1, 0, 1, 0};
    sums += __builtin_shufflevector(sums, sums, 2, 2, 2, 2, 6, 6, 6, 6) * Vector{1, 1, 0, 0, 1, 1, 0, 0};
    sums += __builtin_shufflevector(sums, sums, 4, 4, 4, 4, 4, 4, 4, 4) * Vector{1, 1, 1, 1, 0, 0, 0, 0};
    return {sums};
  }
};

}  // namespace graft::detail
