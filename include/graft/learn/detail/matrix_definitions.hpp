// The longer functions of learn/detail/matrix.hpp.
#pragma once

#include <array>

#include "graft/core/detail/lanes.hpp"
#include "graft/learn/detail/matrix.hpp"

namespace graft::detail {

/// The left factor of a product, whose two steps let it be read as it is or transposed.
struct LeftFactor {
  const float* data;
  std::size_t row_step;
  std::size_t term_step;

  LeftFactor from(std::size_t row, std::size_t term) const {
    return {data + row * row_step + term * term_step, row_step, term_step};
  }
};

/// Computes a tile of the product that is small enough to stay in registers while all its terms are added.
template <std::size_t Rows, std::size_t Vectors>
[[gnu::always_inline]] inline void add_tile(float* sum, std::size_t sum_stride, const LeftFactor& left,
                                            const MatrixView& right) {
  LaneVector tile[Rows * Vectors];
#pragma GCC unroll 16
  for (std::size_t i = 0; i < Rows * Vectors; ++i)
    tile[i] = lanes_at(sum + i / Vectors * sum_stride + i % Vectors * lane_count).value;
  const float* factors = left.data;
  const float* terms = right.data;
  for (std::size_t term = 0; term < right.rows; ++term) {
#pragma GCC unroll 16
    for (std::size_t i = 0; i < Rows * Vectors; ++i) {
      tile[i] += factors[term * left.term_step + i / Vectors * left.row_step] *
                 lanes_at(terms + term * right.stride + i % Vectors * lane_count).value;
    }
  }
#pragma GCC unroll 16
  for (std::size_t i = 0; i < Rows * Vectors; ++i)
    lanes_at(sum + i / Vectors * sum_stride + i % Vectors * lane_count).value = tile[i];
}

/// One row reads each element of `right` once, so it takes wide tiles and copies nothing.
[[gnu::always_inline]] inline void add_row_product(float* sum, const LeftFactor& left,
                                                   const MatrixView& right) {
  constexpr std::size_t wide = 8 * lane_count;
  std::size_t column = 0;
  for (; column + wide <= right.columns; column += wide)
    add_tile<1, 8>(sum + column, 0, left, right.column_range(column, wide));
  for (; column < right.columns; column += column_block)
    add_tile<1, 2>(sum + column, 0, left, right.column_range(column, column_block));
}

/// Many rows share each block of columns, which is first copied to where it stays in the nearest cache.
[[gnu::always_inline]] inline void add_block_product(const MatrixEdit& sum, const LeftFactor& left,
                                                     const MatrixView& right) {
  constexpr std::size_t most_terms = 256;
  alignas(64) std::array<float, most_terms * column_block> copy;
  for (std::size_t first = 0; first < right.rows; first += most_terms) {
    const MatrixView panel{copy.data(), std::min(most_terms, right.rows - first), column_block};
    for (std::size_t column = 0; column < right.columns; column += column_block) {
      for (std::size_t term = 0; term < panel.rows; ++term) {
        const float* from = right[first + term] + column;
        float* to = copy.data() + term * column_block;
        lanes_at(to).value = lanes_at(from).value;
        lanes_at(to + lane_count).value = lanes_at(from + lane_count).value;
      }
      std::size_t row = 0;
      for (; row + 5 <= sum.rows; row += 5)
        add_tile<5, 2>(sum[row] + column, sum.stride, left.from(row, first), panel);
      for (; row + 3 <= sum.rows; row += 3)
        add_tile<3, 2>(sum[row] + column, sum.stride, left.from(row, first), panel);
      for (; row + 2 <= sum.rows; row += 2)
        add_tile<2, 2>(sum[row] + column, sum.stride, left.from(row, first), panel);
      if (row < sum.rows) add_tile<1, 2>(sum[row] + column, sum.stride, left.from(row, first), panel);
    }
  }
}

inline void add_factor_product(const MatrixEdit& sum, const LeftFactor& left, const MatrixView& right) {
  with_wide_vectors([&] {
    if (sum.rows == 1) return add_row_product(sum.data, left, right);
    add_block_product(sum, left, right);
  });
}

GRAFT_DEFINITION void add_product(MatrixEdit sum, MatrixView left, MatrixView right) {
  add_factor_product(sum, {left.data, left.stride, 1}, right);
}

GRAFT_DEFINITION void add_transposed_product(MatrixEdit sum, MatrixView left, MatrixView right) {
  add_factor_product(sum, {left.data, 1, left.stride}, right);
}

GRAFT_DEFINITION void transpose(MatrixEdit to, MatrixView from) {
  // A few rows at a time are read, so that each cache line of both matrices is fetched once.
  for (std::size_t first = 0; first < from.rows; first += lane_count) {
    const std::size_t count = std::min(lane_count, from.rows - first);
    for (std::size_t column = 0; column < from.columns; ++column) {
      float* written = to[column] + first;
      const float* read = from[first] + column;
      for (std::size_t i = 0; i < count; ++i) written[i] = read[i * from.stride];
    }
  }
}

GRAFT_DEFINITION void add_elements(MatrixEdit to, MatrixView from) {
  with_wide_vectors([&] {
    for (std::size_t row = 0; row < to.rows; ++row) {
      float* sums = to[row];
      const float* terms = from[row];
      for (std::size_t i = 0, end = to.columns; i < end; i += lane_count)
        lanes_at(sums + i).value += lanes_at(terms + i).value;
    }
  });
}

GRAFT_DEFINITION void multiply_elements(MatrixEdit to, MatrixView factors) {
  with_wide_vectors([&] {
    for (std::size_t row = 0; row < to.rows; ++row) {
      float* products = to[row];
      const float* by = factors[row];
      for (std::size_t i = 0, end = to.columns; i < end; i += lane_count)
        lanes_at(products + i).value *= lanes_at(by + i).value;
    }
  });
}

}  // namespace graft::detail
