// A priority queue that works in constant time, by telling priorities apart only to 1 part in 32 of their
// size. Each such step of the floating-point scale is a bucket, and the last item into a bucket is the first
// out.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <vector>

#include "graft/core/flat_array.hpp"
#include "graft/core/interner.hpp"

namespace graft::detail {

template <PlainData Item>
class CellQueue {
 public:
  bool empty() const { return first_ == bucket_count; }

  [[gnu::always_inline]] void push(float priority, const Item& item) {
    const std::uint32_t bucket = bucket_of(priority);
    const bool used = (filled_[bucket / 64] & bit(bucket)) != 0;
    entries_.push_back({item, used ? heads_[bucket] : no_id});
    heads_[bucket] = static_cast<std::uint32_t>(entries_.size() - 1);
    filled_[bucket / 64] |= bit(bucket);
    filled_words_[bucket / 64 / 64] |= bit(bucket / 64);
    first_ = std::min(first_, bucket);
  }

  /// An item of the highest priority. The queue must not be empty.
  [[gnu::always_inline]] Item pop() {
    const Entry& entry = entries_[heads_[first_]];
    heads_[first_] = entry.next;
    if (entry.next == no_id) leave_bucket();
    return entry.item;
  }

  void clear() {
    for (std::size_t group = 0; group < filled_words_.size(); ++group) {
      for (std::uint64_t& words = filled_words_[group]; words != 0; words &= words - 1) {
        filled_[group * 64 + std::countr_zero(words)] = 0;
      }
    }
    entries_.clear();
    first_ = bucket_count;
  }

 private:
  static constexpr std::uint32_t bucket_bits = 14;  // A float's sign, its exponent, and five bits more.
  static constexpr std::uint32_t bucket_count = 1U << bucket_bits;

  struct Entry {
    Item item;
    std::uint32_t next;
  };

  static constexpr std::uint64_t bit(std::uint32_t index) { return std::uint64_t{1} << (index % 64); }

  /// Falls as the priority rises.
  static std::uint32_t bucket_of(float priority) {
    const auto bits = std::bit_cast<std::uint32_t>(priority);
    return (bits >> 31U != 0 ? bits : bits ^ 0x7FFFFFFFU) >> (32 - bucket_bits);
  }

  void leave_bucket() {
    std::uint32_t word = first_ / 64;
    filled_[word] &= ~bit(first_);
    if (filled_[word] == 0) {
      std::uint32_t group = word / 64;
      filled_words_[group] &= ~bit(word);
      while (group < filled_words_.size() && filled_words_[group] == 0) ++group;
      if (group == filled_words_.size()) {
        first_ = bucket_count;
        return;
      }
      word = group * 64 + std::countr_zero(filled_words_[group]);
    }
    first_ = word * 64 + std::countr_zero(filled_[word]);
  }

  std::vector<Entry> entries_;
  std::vector<std::uint32_t> heads_ = std::vector<std::uint32_t>(bucket_count);
  /// A bit for each bucket that holds something, and a bit for each word of those bits.
  std::array<std::uint64_t, bucket_count / 64> filled_{};
  std::array<std::uint64_t, bucket_count / 64 / 64> filled_words_{};
  std::uint32_t first_ = bucket_count;
};

}  // namespace graft::detail
