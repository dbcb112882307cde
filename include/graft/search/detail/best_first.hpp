// The two sorts of the search, on small keys: the rules of a bundle, and the hypotheses of a stage.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <span>
#include <vector>

#include "graft/core/hash.hpp"
#include "graft/search/detail/scores.hpp"

namespace graft::detail {

/// Keeps its memory from one use to the next.
class BestFirst {
 public:
  struct Key {
    double worth;
    /// The item's place among those added.
    std::uint32_t index;
    std::uint32_t node;
  };

  /// Makes room for the keys of `count` items, to be filled in their order.
  std::span<Key> open(std::size_t count) {
    if (keys_.size() < count) keys_.resize(2 * count);
    return {keys_.data(), count_ = count};
  }

  /// Those that are possible, best first.
  std::span<const Key> sorted();

  /// The best `limit` items within `threshold` of the best of all, node by node and best first within each.
  /// An item's index is in the low half.
  std::span<const std::uint64_t> best_by_node(std::size_t limit, double threshold);

 private:
  std::vector<Key> keys_;
  std::size_t count_ = 0;
  std::vector<std::uint64_t> order_;
  std::vector<std::uint64_t> best_first_;
};

}  // namespace graft::detail
