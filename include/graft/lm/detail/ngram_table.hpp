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
  NgramTable(NgramLayout layout, PagedVector<Ngram> slots)
      : slots_(std::move(slots)), layout_(std::move(layout)) {
    cache_bounds();
  }
  NgramTable(NgramList ngrams, std::size_t order) : layout_{std::vector<std::uint32_t>(order)} {
    if (ngrams.size() > most_ngrams) throw Error("a language model can hold at most 2^30 n-grams");
    for (std::size_t id = 1; id < ngrams.size(); ++id) ++layout_.counts[ngrams[id].order() - 1];
    mark_extensions(ngrams);
    layout_.first_bucket = unigram_id(layout_.counts[0]);
    const std::size_t hashed = ngrams.size() - layout_.first_bucket;
    layout_.buckets = static_cast<std::uint32_t>(hashed + hashed / 4 + 1);
    slots_ = FlatArray<Ngram>(place(ngrams));
    cache_bounds();
  }

  const NgramLayout& layout() const { return layout_; }
  std::uint32_t order() const { return order_; }
  /// How many n-grams there are of order 1, 2...
  std::span<const std::uint32_t> counts() const { return layout_.counts; }
  /// A vacant slot has an order above any model's.
  std::span<const Ngram> slots() const { return slots_; }

  /// Call this or slots() before a look-up. One sentence reads all over the table, so it is checked whole.
  void check() const { static_cast<void>(slots_.data()); }
  const Ngram& operator[](NgramId id) const { return slots_.unchecked_data()[std::min(id, last_slot_)]; }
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
  void cache_bounds() {
    order_ = static_cast<std::uint32_t>(layout_.counts.size());
    last_slot_ = static_cast<NgramId>(slots_.size() - 1);
  }

  static void mark_extensions(NgramList& ngrams) {
    for (std::size_t id = 1; id < ngrams.size(); ++id) {
      Ngram& ngram = ngrams[id];
      if (ngram.backoff != 0) ngram.shape |= Ngram::extends_right;
      ngrams[ngram.suffix].shape |= Ngram::extends_left;
      ngrams[ngram.context].shape |= Ngram::extends_right;
      ngrams[ngram.context].followers |= Ngram::follower_bit(ngram.word);
    }
  }

  PagedVector<NgramId> by_rising_order(const NgramList& ngrams) const {
    std::vector<std::uint32_t> next(layout_.counts.size());
    std::exclusive_scan(layout_.counts.begin(), layout_.counts.end(), next.begin(), 0U);
    PagedVector<NgramId> ids(ngrams.size() - 1);
    for (NgramId id = 1; id < ngrams.size(); ++id) ids[next[ngrams[id].order() - 1]++] = id;
    return ids;
  }

  PagedVector<Ngram> place(const NgramList& ngrams) const {
    // Probing a bit a slot stays in the cache, as probing the slots would not.
    std::vector<bool> taken(std::size_t{layout_.first_bucket} + layout_.buckets + 1);
    PagedVector<NgramId> places(ngrams.size(), empty_ngram);
    for (const NgramId id : by_rising_order(ngrams)) {
      std::size_t place =
          id < layout_.first_bucket ? id : layout_.home(places[ngrams[id].context], ngrams[id].word);
      while (taken[place]) ++place;
      taken[place] = true;
      if (taken.back()) taken.push_back(false);
      places[id] = static_cast<NgramId>(place);
    }
    PagedVector<Ngram> slots(taken.size(), vacant);
    for (std::size_t id = 0; id < ngrams.size(); ++id) {
      Ngram ngram = ngrams[id];
      ngram.context = places[ngram.context];
      ngram.suffix = places[ngram.suffix];
      slots[places[id]] = ngram;
    }
    return slots;
  }

  FlatArray<Ngram> slots_;
  NgramId last_slot_ = 0;
  std::uint32_t order_ = 0;
  NgramLayout layout_;
};

}  // namespace graft::detail
