// A hash map from 64-bit keys to plain values, in one power-of-two array. It can be stored and mapped, which
// makes it a trie too: key pack_pair(node, symbol), value the child. The key UINT64_MAX is reserved.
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

  /// Null when absent. Like every reference into the map, valid until the next insertion.
  const Value* find(std::uint64_t key) const {
    if (slots_.empty()) return nullptr;
    const Slot& slot = slots_.unchecked_data()[probe(key)];
    return slot.key() == vacant ? nullptr : &slot.value;
  }
  Value get(std::uint64_t key, Value absent) const {
    const Value* value = find(key);
    return value == nullptr ? absent : *value;
  }

  /// Starts the key's slot on its way to the cache, so that several look-ups can wait for memory together.
  void prefetch(std::uint64_t key) const { slots_.prefetch(home(key)); }

  /// The key's value, and whether it was set to `initial` just now.
  std::pair<Value&, bool> insert(std::uint64_t key, Value initial) {
    if (size_ * 3 >= slots_.size() * 2) reserve(size_ + 1);
    Slot& slot = slots_.edit()[probe(key)];
    const bool fresh = slot.key() == vacant;
    if (fresh) {
      slot = {static_cast<std::uint32_t>(key >> 32U), static_cast<std::uint32_t>(key), initial};
      ++size_;
    }
    return {slot.value, fresh};
  }
  Value& operator[](std::uint64_t key) { return insert(key, Value{}).first; }

  /// Makes room for this many keys. Call it before copying another map's: they come in the order of their
  /// slots, and would pile up in a smaller table.
  void reserve(std::size_t count) {
    std::size_t slot_count = std::bit_ceil(std::max<std::size_t>(16, slots_.size()));
    while (count * 3 >= slot_count * 2 + 3) slot_count *= 2;
    if (count > 0 && slot_count > slots_.size()) grow(slot_count);
  }

  /// For a finished map: gives back the slots that growing by doubling left spare, a quarter on average.
  void shrink_to_fit() {
    if (size_ > 0 && size_ < UINT32_MAX / 2) grow(size_ + size_ / 2 + 1);
  }

  /// Keeps the memory unless most of it was idle, so that clearing costs no more than filling did.
  void clear() {
    if (slots_.size() > 256 && size_ * 16 < slots_.size()) slots_ = {};
    if (size_ > 0) std::ranges::fill(slots_.edit(), Slot{});
    size_ = 0;
  }

  template <std::invocable<std::uint64_t, const Value&> Visit>
  void for_each(Visit visit) const {
    for (const Slot& slot : slots_) {
      if (slot.key() != vacant) visit(slot.key(), slot.value);
    }
  }

  template <Archive A>
  void serialize(A& archive) {
    archive(size_, slots_);
    archive.require(slots_.empty() || size_ < slots_.size(), "a hash table has a wrong size");
  }

 private:
  static constexpr std::uint64_t vacant = UINT64_MAX;

  // The key is split so that a 4-byte value leaves no padding to store.
  struct Slot {
    std::uint32_t high = UINT32_MAX;
    std::uint32_t low = UINT32_MAX;
    Value value{};
    std::uint64_t key() const { return pack_pair(high, low); }
  };

  [[gnu::always_inline]] std::size_t home(std::uint64_t key) const {
    const std::size_t count = slots_.size();
    const std::uint64_t hash = mix_bits(key);
    return (count & (count - 1)) == 0 ? hash & (count - 1) : (hash >> 32U) * count >> 32U;
  }

  std::size_t probe(std::uint64_t key) const {
    std::size_t index = home(key);
    for (std::size_t left = slots_.size(); left > 0;
         --left, index = index + 1 == slots_.size() ? 0 : index + 1) {
      const std::uint64_t found = slots_[index].key();
      if (found == key || found == vacant) return index;
    }
    detail::throw_bad_index();
  }

  void grow(std::size_t slot_count) {
    FlatArray<Slot> old{PagedVector<Slot>(slot_count)};
    old.swap(slots_);
    const auto slots = slots_.edit();
    for (const Slot& slot : old) {
      if (slot.key() != vacant) slots[probe(slot.key())] = slot;
    }
  }

  std::uint64_t size_ = 0;
  FlatArray<Slot> slots_;
};

}  // namespace graft
