// Matrices of floats and their product, for networks.
//
// Eigen is not used here, because it fixes its vector width at compile time, and orders its sums by the sizes
// of the machine's caches. This product picks the width at run time, and always adds an element's terms from
// first to last, so it gives the same bits with any width and however the rows are grouped.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <type_traits>
#include <vector>

#include "graft/core/version.hpp"

namespace graft::detail {

/// The loops take this many columns at a time.
inline constexpr std::size_t column_block = 16;

constexpr std::size_t padded_columns(std::size_t columns) {
  return (columns + column_block - 1) / column_block * column_block;
}

/// A rectangle within floats that are stored row by row and that something else owns.
template <class Float>
  requires std::is_floating_point_v<Float>
struct MatrixSpan {
  Float* data = nullptr;
  std::size_t rows = 0;
  std::size_t columns = 0;
  /// The distance from one row to the next.
  std::size_t stride = columns;

  Float* operator[](std::size_t row) const { return data + row * stride; }
  MatrixSpan row_range(std::size_t first, std::size_t count) const {
    return {data + first * stride, count, columns, stride};
  }
  MatrixSpan column_range(std::size_t first, std::size_t count) const {
    return {data + first, rows, count, stride};
  }
  operator MatrixSpan<const float>() const
    requires(!std::is_const_v<Float>)
  {
    return {data, rows, columns, stride};
  }
};
using MatrixView = MatrixSpan<const float>;
using MatrixEdit = MatrixSpan<float>;

/// A matrix that owns its floats, and keeps its memory when it is reset.
class Matrix : public MatrixEdit {
 public:
  Matrix() = default;
  Matrix(std::size_t row_count, std::size_t column_count) { reset(row_count, column_count); }
  explicit Matrix(MatrixView original) : Matrix(original.rows, original.columns) {
    for (std::size_t row = 0; row < rows; ++row) std::copy_n(original[row], columns, (*this)[row]);
  }
  Matrix(const Matrix&) = delete;
  Matrix(Matrix&&) = default;
  Matrix& operator=(const Matrix&) = delete;
  Matrix& operator=(Matrix&&) = default;
  ~Matrix() = default;

  /// Gives the matrix this size, and fills it with zeros.
  void reset(std::size_t row_count, std::size_t column_count) {
    floats_.assign(row_count * column_count + column_block, 0);
    // A vector that straddles two cache lines takes two loads, so the first row starts where a line does.
    const std::size_t skipped = -(reinterpret_cast<std::uintptr_t>(floats_.data()) / sizeof(float));
    MatrixEdit::operator=({floats_.data() + skipped % column_block, row_count, column_count});
  }

 private:
  std::vector<float> floats_;
};

/// Adds `left` times `right` to `sum`, whose number of columns must be a multiple of column_block.
void add_product(MatrixEdit sum, MatrixView left, MatrixView right);
/// The same with the transpose of `left`.
void add_transposed_product(MatrixEdit sum, MatrixView left, MatrixView right);

/// Writes the transpose of `from` into the top left corner of `to`.
void transpose(MatrixEdit to, MatrixView from);

// These three need a multiple of column_block columns. A `from` or `factors` with a stride of 0 repeats one
// row.

void add_elements(MatrixEdit to, MatrixView from);
void multiply_elements(MatrixEdit to, MatrixView factors);
/// Adds all rows of `from` to the one row `to`.
inline void add_rows(float* to, MatrixView from) { add_elements({to, from.rows, from.columns, 0}, from); }

}  // namespace graft::detail

#ifndef GRAFT_COMPILED
#include "graft/learn/detail/matrix_definitions.hpp"
#endif
