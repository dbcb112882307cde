// The weights of a MaxEntClassifier while it learns: a row for each feature, in blocks of four neighbouring
// classes. Rows fill up as a corpus grows, and a block costs no more than a single weight would.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <limits>
#include <span>

#include "graft/core/detail/prefetch.hpp"
#include "graft/core/paged_vector.hpp"

namespace graft::detail {

class ClassWeights {
 public:
  static constexpr std::uint32_t lanes = 4;

  /// Scores and slopes have this many places, and the spare ones are 0.
  static std::size_t padded(std::size_t class_count) { return (class_count + lanes - 1) / lanes * lanes; }

  explicit ClassWeights(std::size_t row_count) : rows_(row_count) {}

  /// In the order of rows, and then of labels. `decay` is the row's share of the penalty for each use.
  void enable(std::uint32_t id, std::uint32_t label, float decay) {
    Row& row = rows_[id];
    const std::uint32_t first_label = label - label % lanes;
    if (row.last == 0) row = {block_count(), block_count(), decay};
    if (row.first == row.last || blocks_.back().first_label != first_label) {
      blocks_.push_back({.first_label = first_label});
      ++row.last;
    }
    blocks_.back().squares[label % lanes] = 1;
  }

  void prefetch_row(std::uint32_t id) const { prefetch(&rows_[id]); }
  void prefetch_weights(std::uint32_t id) const {
    prefetch(blocks_.data() + rows_[id].first);
    prefetch(&blocks_[rows_[id].last - 1].squares.back());
  }

  void add_to(std::span<float> scores, std::uint32_t id) const {
    for (const Block& block : blocks(id)) {
      float* const sums = &scores[block.first_label];
      store(load(sums) + load(block.values.data()), sums);
    }
  }

  /// One step of AdaGrad.
  void descend(std::uint32_t id, std::span<const float> slopes, float rate) {
    const Row row = rows_[id];
    for (Block& block : std::span(blocks_).subspan(row.first, row.last - row.first)) {
      const Lanes values = load(block.values.data());
      const Lanes slope = load(&slopes[block.first_label]) + row.decay * values;
      const Lanes squares = load(block.squares.data()) + slope * slope;
      store(squares, block.squares.data());
      store(values - rate * slope / roots(squares), block.values.data());
    }
  }

  /// Calls `visit(label, weight)` for those that are enabled.
  template <std::invocable<std::uint32_t, float> Visit>
  void for_each(std::uint32_t id, const Visit& visit) const {
    for (const Block& block : blocks(id)) {
      for (std::uint32_t lane = 0; lane < lanes; ++lane) {
        if (block.squares[lane] != frozen) visit(block.first_label + lane, block.values[lane]);
      }
    }
  }

 private:
  using Lanes [[gnu::vector_size(lanes * sizeof(float))]] = float;
  /// As a sum of squares it makes every step 0.
  static constexpr float frozen = std::numeric_limits<float>::infinity();

  struct Block {
    std::uint32_t first_label = 0;
    std::array<float, lanes> values{};
    std::array<float, lanes> squares{frozen, frozen, frozen, frozen};
  };
  struct Row {
    std::uint32_t first = 0;
    std::uint32_t last = 0;
    float decay = 0;
  };

  static Lanes load(const float* from) {
    Lanes loaded;
    std::memcpy(&loaded, from, sizeof loaded);
    return loaded;
  }
  static void store(Lanes values, float* to) { std::memcpy(to, &values, sizeof values); }

  /// Eigen's are approximate, and differ between processors.
  static Lanes roots(Lanes squares) {
#ifdef __SSE__
    return __builtin_ia32_sqrtps(squares);
#else
    return Lanes{std::sqrt(squares[0]), std::sqrt(squares[1]), std::sqrt(squares[2]), std::sqrt(squares[3])};
#endif
  }

  std::uint32_t block_count() const { return static_cast<std::uint32_t>(blocks_.size()); }
  std::span<const Block> blocks(std::uint32_t id) const {
    return std::span(blocks_).subspan(rows_[id].first, rows_[id].last - rows_[id].first);
  }

  PagedVector<Row> rows_;
  PagedVector<Block> blocks_;
};

}  // namespace graft::detail
