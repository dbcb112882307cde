// An NgramTable in half the bytes: the same slots, with fewer bits for ids and scores. A probability is
// rounded by at most 0.001, a backoff by 0.002, and a rest cost, which only guides the search, by 0.008.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <ranges>
#include <vector>

#include "graft/lm/detail/ngram_table.hpp"

namespace graft::detail {

class RoundedTable {
 public:
  RoundedTable() = default;
  /// The table fits().
  explicit RoundedTable(const NgramTable& table);

  static bool fits(const NgramTable& table);

  bool empty() const { return slots_.empty(); }
  std::size_t slot_count() const { return slots_.size(); }
  const NgramLayout& layout() const { return layout_; }
  std::uint32_t order() const { return order_; }

  /// As NgramTable's.
  void check() const { static_cast<void>(slots_.data()); }
  [[gnu::always_inline]] Ngram operator[](NgramId id) const {
    return unpack(slots_.unchecked_data()[std::min(id, last_slot_)]);
  }
  void prefetch(NgramId id) const { slots_.prefetch(id); }
  std::uint32_t length(const Ngram& ngram) const { return std::min(ngram.order(), order_); }

  /// As NgramTable's.
  NgramId find(NgramId context, std::uint32_t length, WordId word) const {
    const std::uint64_t key = context | std::uint64_t{word} << 26U;
    const std::uint64_t too_long = std::uint64_t{std::min(length + 2, vacant_order)} << 60U;
    for (const Slot* slot = slots_.unchecked_data() + layout_.home(context, word); slot->rest < too_long;
         ++slot) {
      if ((slot->key & key_mask) == key) return static_cast<NgramId>(slot - slots_.unchecked_data());
    }
    return empty_ngram;
  }

  NgramTable unpacked() const;

  template <Archive A>
  void serialize(A& archive) {
    archive(layout_, slots_);
    archive.require(!layout_.counts.empty() && layout_.ends_before(slots_.size()) &&
                        slots_.size() <= id_mask && is_vacant(slots_[slots_.size() - 1]),
                    "its n-gram table has no end");
    if constexpr (A::reading) cache_bounds();
  }

 private:
  /// From the low bits up. `key`: the context, the word, the followers. `rest`: the suffix, the probability,
  /// the backoff, the rest cost, the flags, the order.
  struct alignas(16) Slot {
    std::uint64_t key;
    std::uint64_t rest;
  };
  static constexpr std::uint64_t id_mask = (1U << 26U) - 1;
  static constexpr std::uint64_t word_mask = (1U << 22U) - 1;
  static constexpr std::uint64_t key_mask = (std::uint64_t{1} << 48U) - 1;
  static constexpr std::uint32_t vacant_order = 15;

  static bool is_vacant(Slot slot) { return slot.rest >> 60U == vacant_order; }

  static Slot pack(const Ngram& ngram);

  [[gnu::always_inline]] static Ngram unpack(Slot slot) {
    const auto score = [&](unsigned shift, std::uint64_t mask, float per_unit) {
      return static_cast<float>(-static_cast<std::int32_t>(slot.rest >> shift & mask)) * (1 / per_unit);
    };
    return {static_cast<NgramId>(slot.key & id_mask),
            static_cast<WordId>(slot.key >> 26U & word_mask),
            static_cast<NgramId>(slot.rest & id_mask),
            static_cast<std::uint32_t>(slot.rest >> 58U),
            static_cast<std::uint32_t>(slot.key >> 48U) * 0x10001U,
            score(26, 8191, 512),
            score(39, 1023, 256),
            score(49, 511, 64)};
  }

  void cache_bounds();

  FlatArray<Slot> slots_;
  NgramId last_slot_ = 0;
  std::uint32_t order_ = 0;
  NgramLayout layout_;
};

}  // namespace graft::detail
