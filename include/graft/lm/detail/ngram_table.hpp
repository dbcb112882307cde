// All n-grams of a model in one array; an n-gram's id is its place. The empty n-gram and the unigrams come
// first. The rest is a linear-probing hash table keyed on (context, word) that ends in a vacant slot instead
// of wrapping round. It is filled by rising order, so a probe stops at any n-gram longer than the one sought.
//
// A mapped table is not trusted: ids are clamped and orders are capped, so a corrupt one can give wrong
// scores but cannot lead outside the array or into an endless loop.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <span>
#include <utility>
#include <vector>

#include "graft/core/flat_array.hpp"
#include "graft/core/hash.hpp"
#include "graft/lm/detail/ngram.hpp"

namespace graft::detail {

inline constexpr std::size_t most_ngrams = std::size_t{1} << 30U;

/// Where a table's n-grams are.
struct NgramLayout {
  /// Of order 1, 2...; empty if there is no table.
  std::vector<std::uint32_t> counts;
  NgramId first_bucket = 0;
  std::uint32_t buckets = 0;

  std::size_t home(NgramId context, WordId word) const {
    const std::uint64_t hash = (pack_pair(word, context) * 0x9E3779B97F4A7C15ULL) >> 32U;
    return first_bucket + ((hash * buckets) >> 32U);
  }
  bool ends_before(std::size_t slot_count) const { return std::size_t{first_bucket} + buckets < slot_count; }

  template <Archive A>
  void serialize(A& archive) {
    archive(counts);
    if (!counts.empty()) archive(first_bucket, buckets);
    archive.require(counts.size() < most_ngrams / 4, "its order is out of range");
  }
};

class NgramTable {
 public:
  static constexpr Ngram vacant{.shape = UINT32_MAX};

  NgramTable() = default;
  NgramTable(NgramLayout layout, PagedVector<Ngram> slots);
  NgramTable(NgramList ngrams, std::size_t order);

  const NgramLayout& layout() const { return layout_; }
  std::uint32_t order() const { return order_; }
  /// How many n-grams there are of order 1, 2...
  std::span<const std::uint32_t> counts() const { return layout_.counts; }
  /// A vacant slot has an order above any model's.
  std::span<const Ngram> slots() const { return slots_; }

  /// Call this or slots() before a look-up. One sentence reads all over the table, so it is checked whole.
  void check() const { static_cast<void>(slots_.data()); }
  const Ngram& operator[](NgramId id) const { return slots_.unchecked_data()[std::min(id, last_slot_)]; }
  void prefetch(NgramId id) const { slots_.prefetch(id); }
  NgramId id_of(const Ngram& ngram) const { return static_cast<NgramId>(&ngram - slots_.unchecked_data()); }
  std::uint32_t length(const Ngram& ngram) const { return std::min(ngram.order(), order_); }

  /// The n-gram that adds `word` to a context of `length` words, at least one; empty_ngram if there is none.
  NgramId find(NgramId context, std::uint32_t length, WordId word) const {
    const std::uint32_t too_long = Ngram::shape_of(length + 2);
    for (const Ngram* slot = slots_.unchecked_data() + layout_.home(context, word); slot->shape < too_long;
         ++slot) {
      if (slot->context == context && slot->word == word) return id_of(*slot);
    }
    return empty_ngram;
  }

  template <Archive A>
  void serialize(A& archive) {
    archive(layout_);
    if (layout_.counts.empty()) {
      if constexpr (A::reading) *this = {};
      return;
    }
    archive(slots_);
    archive.require(layout_.ends_before(slots_.size()) && slots_.size() <= 2 * most_ngrams &&
                        slots_[slots_.size() - 1].shape == vacant.shape,
                    "its n-gram table has no end");
    if constexpr (A::reading) cache_bounds();
  }

 private:
  void cache_bounds();

  static void mark_extensions(NgramList& ngrams);

  PagedVector<NgramId> by_rising_order(const NgramList& ngrams) const;

  PagedVector<Ngram> place(const NgramList& ngrams) const;

  FlatArray<Ngram> slots_;
  NgramId last_slot_ = 0;
  std::uint32_t order_ = 0;
  NgramLayout layout_;
};

}  // namespace graft::detail
