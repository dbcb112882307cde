// The longer functions of search/detail/best_first.hpp.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <concepts>
#include <span>

#include "graft/core/hash.hpp"
#include "graft/search/detail/best_first.hpp"

namespace graft::detail {

/// No two items may be equivalent. `precedes` returns 0 or 1, and should not branch. Most lists are short,
/// and to count what precedes each item is then quicker than the mispredicted branches of a sort.
template <std::semiregular Item, std::invocable<const Item&, const Item&> Precedes>
void sort_distinct(std::span<Item> items, const Precedes& precedes) {
  constexpr std::size_t most_counted = 32;
  if (items.size() > most_counted) {
    std::sort(items.begin(), items.end(), precedes);
    return;
  }
  std::array<Item, most_counted> unsorted;
  std::ranges::copy(items, unsorted.begin());
  const std::span<const Item> all = std::span(unsorted).first(items.size());
  for (const Item& item : all) {
    std::size_t rank = 0;
    for (const Item& other : all) rank += precedes(other, item);
    items[rank] = item;
  }
}

GRAFT_DEFINITION std::span<const BestFirst::Key> BestFirst::sorted() {
  const auto precedes = [](const Key& first, const Key& second) {
    return unsigned{first.merit > second.merit} |
           (unsigned{first.merit >= second.merit} & unsigned{first.index < second.index});
  };
  sort_distinct(std::span(keys_.data(), count_), precedes);
  while (count_ > 0 && keys_[count_ - 1].merit == impossible) --count_;
  return {keys_.data(), count_};
}

GRAFT_DEFINITION void BestFirst::best_by_node(std::size_t limit, double threshold,
                                              std::vector<std::uint32_t>& indices) {
  const std::span<const Key> keys(keys_.data(), count_);
  double best = impossible;
  for (const Key& key : keys) best = std::max(best, key.merit);
  by_loss_.clear();
  bool has_one_node = true;
  for (const Key& key : keys) {
    const double loss = best - key.merit;
    if (!(loss <= threshold) || key.merit == impossible) continue;
    // Floats that are not negative sort as their bits do, so a loss and an index sort as one integer.
    by_loss_.push_back(pack_pair(std::bit_cast<std::uint32_t>(static_cast<float>(loss)), key.index));
    has_one_node &= key.node == keys.front().node;
  }
  if (by_loss_.size() > limit) {
    std::nth_element(by_loss_.begin(), by_loss_.begin() + static_cast<std::ptrdiff_t>(limit), by_loss_.end());
    by_loss_.resize(limit);
  }
  const auto is_less = [](std::uint64_t first, std::uint64_t second) { return unsigned{first < second}; };
  sort_distinct(std::span(by_loss_), is_less);
  const auto low_half = [](std::uint64_t pair) { return static_cast<std::uint32_t>(pair); };
  indices.resize(by_loss_.size());
  if (has_one_node) {
    std::ranges::transform(by_loss_, indices.begin(), low_half);
    return;
  }
  by_node_.resize(by_loss_.size());
  for (std::uint32_t rank = 0; rank < by_loss_.size(); ++rank)
    by_node_[rank] = pack_pair(keys[low_half(by_loss_[rank])].node, rank);
  sort_distinct(std::span(by_node_), is_less);
  for (std::size_t i = 0; i < indices.size(); ++i) indices[i] = low_half(by_loss_[low_half(by_node_[i])]);
}

}  // namespace graft::detail
