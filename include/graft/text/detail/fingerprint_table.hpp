// A stored table from hashes to a few small numbers, in four and a half bytes for each number.
#pragma once

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "graft/core/flat_array.hpp"

namespace graft::detail {

/// The high bits of a hash choose a bucket of about eight cells, and a cell keeps the 21 low bits. A look-up
/// therefore gets a number of another hash about four times in a million, which suits only a statistical
/// model.
class FingerprintTable {
 public:
  static constexpr std::size_t column_count = 8;

  struct Cell {
    std::uint64_t hash = 0;
    std::uint8_t column = 0;
    std::uint8_t value = 0;

    auto operator<=>(const Cell&) const = default;
  };

  FingerprintTable() = default;
  explicit FingerprintTable(PagedVector<Cell> cells) {
    std::ranges::sort(cells);
    const std::size_t count = cells.size() / cells_per_bucket + 1;
    std::vector<std::uint32_t> bucket;
    for (auto cell = cells.begin(); buckets_.size() < count; bucket.clear()) {
      for (; cell != cells.end() && bucket_of(cell->hash, count) == buckets_.size(); ++cell)
        bucket.push_back(fingerprint_of(cell->hash) | (std::uint32_t{cell->column} << 8U) | cell->value);
      buckets_.push_back(bucket);
    }
  }

  /// Calls `visit(column, value)` for each cell of the hash.
  template <std::invocable<std::size_t, std::uint8_t> Visit>
  void for_each(std::uint64_t hash, const Visit& visit) const {
    if (buckets_.empty()) return;
    for (const std::uint32_t cell : buckets_[bucket_of(hash, buckets_.size())]) {
      const std::uint32_t rest = cell ^ fingerprint_of(hash);
      if (rest >> 8U < column_count) visit(rest >> 8U, static_cast<std::uint8_t>(rest));
    }
  }

  template <Archive A>
  void serialize(A& archive) {
    archive(buckets_);
  }

 private:
  static constexpr std::size_t cells_per_bucket = 8;

  static std::size_t bucket_of(std::uint64_t hash, std::size_t count) { return (hash >> 32U) * count >> 32U; }
  static std::uint32_t fingerprint_of(std::uint64_t hash) { return static_cast<std::uint32_t>(hash) << 11U; }

  RaggedArray<std::uint32_t> buckets_;
};

}  // namespace graft::detail
