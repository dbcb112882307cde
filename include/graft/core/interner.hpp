// Numbers distinct sequences 0, 1, 2... in the order that they are first added. It can be stored and mapped.
// Any number of threads may read it while none adds.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <cstring>
#include <span>
#include <type_traits>
#include <vector>

#include "graft/core/flat_array.hpp"
#include "graft/core/hash.hpp"

namespace graft {

/// The answer of any look-up that finds nothing.
inline constexpr std::uint32_t no_id = UINT32_MAX;

template <PlainData T>
  requires std::has_unique_object_representations_v<T>
class Interner {
 public:
  std::uint32_t size() const { return static_cast<std::uint32_t>(sequences_.size()); }
  std::span<const T> operator[](std::uint32_t id) const { return sequences_[id]; }

  std::uint32_t find(std::span<const T> sequence) const {
    return slots_.empty() ? no_id : slots_[probe(sequence, hash(sequence))].id;
  }

  std::uint32_t add(std::span<const T> sequence) {
    if (std::size_t{size()} * 3 >= slots_.size() * 2) grow();
    const std::uint32_t sequence_hash = hash(sequence);
    const std::size_t slot = probe(sequence, sequence_hash);
    if (slots_[slot].id == no_id) {
      slots_.edit()[slot] = {sequence_hash, size()};
      sequences_.push_back(sequence);
    }
    return slots_[slot].id;
  }

  RaggedArray<T> sequences() && { return std::move(sequences_); }

  template <Archive A>
  void serialize(A& archive) {
    archive(sequences_, slots_);
    archive.require(slots_.empty() || std::has_single_bit(slots_.size()), "a hash table has a wrong size");
  }

 private:
  struct Slot {
    std::uint32_t hash = 0;
    std::uint32_t id = no_id;
  };

  static std::uint32_t hash(std::span<const T> sequence) {
    return static_cast<std::uint32_t>(hash_bytes(sequence.data(), sequence.size_bytes()));
  }

  bool holds(std::uint32_t id, std::span<const T> sequence) const {
    const std::span<const T> stored = sequences_[id];
    return stored.size() == sequence.size() &&
           (stored.empty() || std::memcmp(stored.data(), sequence.data(), stored.size_bytes()) == 0);
  }

  std::size_t probe(std::span<const T> sequence, std::uint32_t sequence_hash) const {
    const std::size_t mask = slots_.size() - 1;
    for (std::size_t step = 0; step <= mask; ++step) {
      const std::size_t index = (sequence_hash + step) & mask;
      const Slot& slot = slots_[index];
      if (slot.id == no_id || (slot.hash == sequence_hash && holds(slot.id, sequence))) return index;
    }
    detail::throw_bad_index();
  }

  void grow() {
    PagedVector<Slot> larger(std::max<std::size_t>(16, slots_.size() * 2));
    const std::size_t mask = larger.size() - 1;
    for (const Slot& slot : slots_) {
      if (slot.id == no_id) continue;
      std::size_t index = slot.hash & mask;
      while (larger[index].id != no_id) index = (index + 1) & mask;
      larger[index] = slot;
    }
    slots_ = FlatArray<Slot>(std::move(larger));
  }

  RaggedArray<T> sequences_;
  FlatArray<Slot> slots_;
};

}  // namespace graft
