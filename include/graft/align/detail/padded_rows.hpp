// A table of floats that the aligner's HMM reads eight at a time.
#pragma once

#include <cstddef>
#include <cstring>
#include <vector>

#include "graft/core/detail/lanes.hpp"

namespace graft::detail {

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
