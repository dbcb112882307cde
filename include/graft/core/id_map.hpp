// A hash map from 64-bit keys to plain values, with linear probing in a single array. The key UINT64_MAX
// marks an empty slot and must not be used. Pointers and references into the map are valid until the next
// insertion or other change of the table.
//
// The map can be written to a file and memory-mapped from it. It can therefore serve as a stored trie too:
// the key is pack_pair(node, symbol), and the value is the child node.
#pragma once

#include <algorithm>
#include <bit>
#include <concepts>
#include <cstdint>
#include <utility>
#include <vector>

#include "graft/core/flat_array.hpp"
#include "graft/core/hash.hpp"

namespace graft {

template <PlainData Value>
class IdMap {
 public:
  std::size_t size() const { return size_; }
  bool empty() const { return size_ == 0; }

  /// Returns a pointer to the value of `key`, or null if the map does not contain the key.
  const Value* find(std::uint64_t key) const {
    if (slots_.empty()) return nullptr;
    const Slot& slot = slots_.unchecked_data()[probe(key)];
    return slot.key() == empty_key ? nullptr : &slot.value;
  }
  /// Returns the value of `key`, or `absent` if the map does not contain the key.
  Value get(std::uint64_t key, Value absent) const {
    const Value* value = find(key);
    return value == nullptr ? absent : *value;
  }

  /// Prefetches the key's slot into the processor's cache. Prefetching several keys before looking them up
  /// lets their cache misses overlap.
  [[gnu::always_inline]] void prefetch(std::uint64_t key) const {
    // A probe often runs on into the next cache line, most of all for a key that is absent.
    constexpr std::size_t usual_last_step = 3;
    const std::size_t home = home_slot(key);
    slots_.prefetch(home);
    slots_.prefetch(home + usual_last_step);
  }

  /// Adds `key` with the value `initial` unless the map already contains it. Returns a reference to the key's
  /// value, and whether the key was added.
  std::pair<Value&, bool> insert(std::uint64_t key, Value initial) {
    // One slot must stay empty to end every probe. The load limit alone does not ensure that in the two slots
    // that shrink_to_fit() leaves for one key.
    if (size_ * 3 >= slots_.size() * 2 || size_ + 1 == slots_.size()) reserve(size_ + 1);
    Slot& slot = slots_.edit()[probe(key)];
    const bool is_new = slot.key() == empty_key;
    if (is_new) {
      slot = {static_cast<std::uint32_t>(key >> 32U), static_cast<std::uint32_t>(key), initial};
      ++size_;
    }
    return {slot.value, is_new};
  }
  Value& operator[](std::uint64_t key) { return insert(key, Value{}).first; }

  /// Makes room for `count` keys in total. Call it before inserting all the keys of another map: they arrive
  /// in the order of their slots, and would form long probe sequences in a smaller table.
  void reserve(std::size_t count) {
    std::size_t slot_count = std::bit_ceil(std::max<std::size_t>(16, slots_.size()));
    while (count * 3 >= slot_count * 2 + 3) slot_count *= 2;
    if (count > 0 && slot_count > slots_.size()) rehash(slot_count);
  }

  /// Frees the spare slots that growth by doubling has left, which are a quarter of the table on average.
  /// It is meant to be called after the last insertion, since a later one may grow the table again.
  void shrink_to_fit() {
    if (size_ > 0 && size_ < UINT32_MAX / 2) rehash(size_ + size_ / 2 + 1);
  }

  /// Removes all keys. The table is kept for reuse unless it is large and was mostly empty, so that clearing
  /// the map never costs more than filling it did.
  void clear() {
    if (slots_.size() > 256 && size_ * 16 < slots_.size()) slots_ = {};
    if (size_ > 0) std::ranges::fill(slots_.edit(), Slot{});
    size_ = 0;
  }

  /// Calls `visit(key, value)` for each entry, in the order of the slots.
  template <std::invocable<std::uint64_t, const Value&> Visit>
  void for_each(Visit visit) const {
    for (const Slot& slot : slots_) {
      if (slot.key() != empty_key) visit(slot.key(), slot.value);
    }
  }

  template <Archive A>
  void serialize(A& archive) {
    archive(size_, slots_);
    archive.require(slots_.empty() || size_ < slots_.size(), "a hash table has a wrong size");
  }

 private:
  static constexpr std::uint64_t empty_key = UINT64_MAX;

  // The key is stored as two 32-bit halves, so that a slot with a 4-byte value has no padding.
  struct Slot {
    std::uint32_t high = UINT32_MAX;
    std::uint32_t low = UINT32_MAX;
    Value value{};
    std::uint64_t key() const { return pack_pair(high, low); }
  };

  /// Returns the slot at which probing for `key` starts. The number of slots is a power of two, except after
  /// shrink_to_fit().
  [[gnu::always_inline]] std::size_t home_slot(std::uint64_t key) const {
    const std::size_t count = slots_.size();
    const std::uint64_t hash = mix_bits(key);
    return (count & (count - 1)) == 0 ? hash & (count - 1) : (hash >> 32U) * count >> 32U;
  }

  /// Returns the slot that holds `key`, or else the empty slot in which it would be inserted.
  std::size_t probe(std::uint64_t key) const {
    std::size_t index = home_slot(key);
    for (std::size_t left = slots_.size(); left > 0;
         --left, index = index + 1 == slots_.size() ? 0 : index + 1) {
      const std::uint64_t found = slots_[index].key();
      if (found == key || found == empty_key) return index;
    }
    detail::throw_bad_index();
  }

  void rehash(std::size_t slot_count) {
    FlatArray<Slot> old{PagedVector<Slot>(slot_count)};
    old.swap(slots_);
    const auto slots = slots_.edit();
    for (const Slot& slot : old) {
      if (slot.key() != empty_key) slots[probe(slot.key())] = slot;
    }
  }

  std::uint64_t size_ = 0;
  FlatArray<Slot> slots_;
};

}  // namespace graft
