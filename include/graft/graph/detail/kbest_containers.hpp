// The containers of k-best: many small heaps of candidates in one array, and a set of hashes. Both keep their
// memory.
#pragma once

#include <algorithm>
#include <bit>
#include <concepts>
#include <cstdint>
#include <span>
#include <vector>

#include "graft/core/detail/prefetch.hpp"
#include "graft/core/hash.hpp"

namespace graft::detail {

/// A derivation that waits in a queue. Candidates compare as one integer, since the outcome cannot be
/// predicted and each step down a heap waits for it. Of equal scores, the lower edge and backpointer win.
class KBestCandidate {
 public:
  KBestCandidate() = default;
  KBestCandidate(double score, std::uint32_t edge, std::uint32_t backpointer)
      : place_(~pack_pair(edge, backpointer)) {
    set_score(score);
  }

  double score() const { return std::bit_cast<double>(in_order(rank_)); }
  std::uint32_t edge() const { return static_cast<std::uint32_t>(~place_ >> 32U); }
  std::uint32_t backpointer() const { return static_cast<std::uint32_t>(~place_); }

  // Adding 0 turns -0 into 0.
  void set_score(double score) { rank_ = in_order(std::bit_cast<std::int64_t>(score + 0.0)); }
  void set_backpointer(std::uint32_t backpointer) { place_ = ~pack_pair(edge(), backpointer); }

  bool operator<(const KBestCandidate& other) const { return whole() < other.whole(); }

 private:
  /// From a double's bits to an integer of the same order, and back.
  static std::int64_t in_order(std::int64_t bits) { return bits ^ ((bits >> 63U) & INT64_MAX); }
  __int128_t whole() const { return static_cast<__int128_t>(rank_) << 64U | place_; }

  std::uint64_t place_ = 0;
  std::int64_t rank_ = 0;
};

template <class Item>
  requires std::semiregular<Item> && requires(const Item& item) { item < item; }
class HeapPool {
 public:
  /// Made empty; valid until clear().
  struct Heap {
    std::size_t first = 0;
    std::uint32_t size = 0;
    std::uint32_t capacity = 0;
  };

  Heap make(std::span<const Item> items) {
    const auto size = static_cast<std::uint32_t>(items.size());
    const Heap heap{used_, size, size + 2};
    used_ += heap.capacity;
    if (used_ > items_.size()) items_.resize(used_ + used_ / 2);
    std::ranges::copy(items, items_.data() + heap.first);
    for (std::uint32_t parent = size / 2; parent-- > 0;) sink(heap, parent, items[parent]);
    return heap;
  }

  const Item& top(const Heap& heap) const { return items_[heap.first]; }

  void push(Heap& heap, Item item) {
    if (heap.size == heap.capacity) grow(heap);
    rise(items_.data() + heap.first, heap.size++, item);
  }

  // The gap goes all the way down without a branch, since the last item seldom rises far from there.
  void pop(Heap& heap) {
    Item* items = items_.data() + heap.first;
    const std::uint32_t size = --heap.size;
    std::uint32_t gap = 0;
    for (std::uint32_t child = 1; child < size; child = 2 * gap + 1) {
      child += static_cast<std::uint32_t>(items[child] < items[child + 1]);
      items[gap] = items[child];
      gap = child;
    }
    if (gap < size) rise(items, gap, items[size]);
  }

  /// True if the item does not end on top.
  bool replace_top(Heap& heap, Item item) { return sink(heap, 0, item) > 0; }

  void clear() { used_ = 0; }

 private:
  /// Returns where the item ends.
  std::uint32_t sink(const Heap& heap, std::uint32_t gap, Item item) {
    Item* items = items_.data() + heap.first;
    for (std::uint32_t child = 2 * gap + 1; child < heap.size; child = 2 * gap + 1) {
      const std::uint32_t sibling = std::min(child + 1, heap.size - 1);
      child += static_cast<std::uint32_t>(items[child] < items[sibling]);
      if (!(item < items[child])) break;
      items[gap] = items[child];
      gap = child;
    }
    items[gap] = item;
    return gap;
  }

  static void rise(Item* items, std::uint32_t gap, Item item) {
    for (; gap > 0 && items[(gap - 1) / 2] < item; gap = (gap - 1) / 2) items[gap] = items[(gap - 1) / 2];
    items[gap] = item;
  }

  void grow(Heap& heap) {
    const bool is_last = heap.first + heap.capacity == used_;
    const std::size_t first = is_last ? heap.first : used_;
    heap.capacity = std::max(4U, 2 * heap.capacity);
    used_ = first + heap.capacity;
    if (used_ > items_.size()) items_.resize(used_ + used_ / 2);
    if (!is_last) std::copy_n(items_.data() + heap.first, heap.size, items_.data() + first);
    heap.first = first;
  }

  std::vector<Item> items_;
  std::size_t used_ = 0;
};

/// The hashes must be well mixed, and their lowest bit is ignored.
class HashSet {
 public:
  void prefetch(std::uint64_t hash) const {
    if (!slots_.empty()) detail::prefetch(&slots_[(hash >> 1U) & (slots_.size() - 1)]);
  }

  /// False if it was there already.
  bool insert(std::uint64_t hash) {
    if (size_ * 2 >= slots_.size()) grow();
    std::uint64_t& slot = probe(hash | 1U);
    if (slot != 0) return false;
    slot = hash | 1U;
    ++size_;
    return true;
  }

  /// Shrinks if most of it was idle, so that clearing costs no more than filling did.
  void clear() {
    if (size_ > 0) slots_.assign(size_ * 16 < slots_.size() ? slots_.size() / 2 : slots_.size(), 0);
    size_ = 0;
  }

 private:
  std::uint64_t& probe(std::uint64_t hash) {
    const std::size_t mask = slots_.size() - 1;
    std::size_t index = (hash >> 1U) & mask;
    while (slots_[index] != 0 && slots_[index] != hash) index = (index + 1) & mask;
    return slots_[index];
  }

  void grow() {
    std::vector<std::uint64_t> old(std::max<std::size_t>(256, slots_.size() * 2));
    old.swap(slots_);
    for (const std::uint64_t hash : old) {
      if (hash != 0) probe(hash) = hash;
    }
  }

  std::vector<std::uint64_t> slots_;
  std::size_t size_ = 0;
};

}  // namespace graft::detail
