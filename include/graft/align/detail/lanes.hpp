// Eight floats that are computed on at once, and a table of floats that is read eight at a time. Every sum
// has a fixed order, so the results are the same whichever instructions carry them out.
#pragma once

#include <cstddef>
#include <cstring>
#include <vector>

#include "graft/core/version.hpp"

namespace graft::detail {

/// Its functions are always inlined, so that they use their caller's instructions (see with_wide_vectors).
struct alignas(32) Lanes {
  static constexpr std::ptrdiff_t count = 8;
  using Vector = float __attribute__((vector_size(count * sizeof(float))));

  Vector values;

  [[gnu::always_inline]] static Lanes all(float x) { return {Vector{x, x, x, x, x, x, x, x}}; }
  [[gnu::always_inline]] static Lanes load(const float* from) {
    Vector loaded;
    std::memcpy(&loaded, from, sizeof(loaded));
    return {loaded};
  }
  [[gnu::always_inline]] void store(float* to) const {
    const Vector stored = values;
    std::memcpy(to, &stored, sizeof(stored));
  }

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

/// Rows of floats with a margin of Lanes::count cells before and after each, so that a loop over shifted
/// positions needs no special case at the ends.
class PaddedRows {
 public:
  /// Changes the shape, and leaves earlier values of this object in all cells and margins.
  void reshape(std::ptrdiff_t rows, std::ptrdiff_t columns) {
    stride_ = (columns + Lanes::count - 1) / Lanes::count * Lanes::count + Lanes::count;
    const auto needed = static_cast<std::size_t>(rows * stride_ / Lanes::count + 1);
    if (storage_.size() < needed) storage_.resize(needed);
  }
  /// Changes the shape, and sets all cells and margins to 0.
  void reset(std::ptrdiff_t rows, std::ptrdiff_t columns) {
    reshape(rows, columns);
    std::memset(storage_.data(), 0, (rows * stride_ + Lanes::count) * sizeof(float));
  }

  /// Returns the number of columns, rounded up to a multiple of Lanes::count.
  std::ptrdiff_t width() const { return stride_ - Lanes::count; }
  /// Returns the distance from a row to the next.
  std::ptrdiff_t stride() const { return stride_; }

  float* operator[](std::ptrdiff_t row) {
    return reinterpret_cast<float*>(storage_.data()) + Lanes::count + row * stride_;
  }
  const float* operator[](std::ptrdiff_t row) const {
    return reinterpret_cast<const float*>(storage_.data()) + Lanes::count + row * stride_;
  }

 private:
  std::vector<Lanes> storage_;
  std::ptrdiff_t stride_ = Lanes::count;
};

}  // namespace graft::detail
