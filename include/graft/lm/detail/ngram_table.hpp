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

class NgramTable {
 public:
  NgramTable() = default;
  NgramTable(NgramList ngrams, std::size_t order) : counts_(order) {
    if (ngrams.size() > most_ngrams) throw Error("a language model can hold at most 2^30 n-grams");
    for (std::size_t id = 1; id < ngrams.size(); ++id) ++counts_[ngrams[id].order() - 1];
    mark_extensions(ngrams);
    first_bucket_ = unigram_id(counts_[0]);
    const std::size_t hashed = ngrams.size() - first_bucket_;
    buckets_ = static_cast<std::uint32_t>(hashed + hashed / 4 + 1);
    slots_ = FlatArray<Ngram>(place(ngrams));
    cache_bounds();
  }

  std::uint32_t order() const { return order_; }
  /// How many n-grams there are of order 1, 2...
  std::span<const std::uint32_t> counts() const { return counts_; }
  /// A vacant slot has an order above any model's.
  std::span<const Ngram> slots() const { return slots_; }

  const Ngram& operator[](NgramId id) const { return slots_.data()[std::min(id, last_slot_)]; }
  NgramId id_of(const Ngram& ngram) const { return static_cast<NgramId>(&ngram - slots_.data()); }
  std::uint32_t length(const Ngram& ngram) const { return std::min(ngram.order(), order_); }

  /// The n-gram that adds `word` to a context of `length` words, at least one; null if there is none.
  const Ngram* find(NgramId context, std::uint32_t length, WordId word) const {
    const std::uint32_t too_long = Ngram::shape_of(length + 2);
    for (const Ngram* slot = slots_.data() + home(context, word); slot->shape < too_long; ++slot) {
      if (slot->context == context && slot->word == word) return slot;
    }
    return nullptr;
  }

  template <Archive A>
  void serialize(A& archive) {
    archive(counts_, first_bucket_, buckets_, slots_);
    archive.require(!counts_.empty() && counts_.size() < most_ngrams / 4, "its order is out of range");
    archive.require(std::size_t{first_bucket_} + buckets_ < slots_.size() &&
                        slots_.size() <= 2 * most_ngrams && slots_[slots_.size() - 1].shape == vacant.shape,
                    "its n-gram table has no end");
    if constexpr (A::reading) cache_bounds();
  }

 private:
  static constexpr std::size_t most_ngrams = std::size_t{1} << 30U;
  static constexpr Ngram vacant{.shape = UINT32_MAX};

  std::size_t home(NgramId context, WordId word) const {
    const std::uint64_t hash = (pack_pair(word, context) * 0x9E3779B97F4A7C15ULL) >> 32U;
    return first_bucket_ + ((hash * buckets_) >> 32U);
  }

  void cache_bounds() {
    order_ = static_cast<std::uint32_t>(counts_.size());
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
    std::vector<std::uint32_t> next(counts_.size());
    std::exclusive_scan(counts_.begin(), counts_.end(), next.begin(), 0U);
    PagedVector<NgramId> ids(ngrams.size() - 1);
    for (NgramId id = 1; id < ngrams.size(); ++id) ids[next[ngrams[id].order() - 1]++] = id;
    return ids;
  }

  PagedVector<Ngram> place(const NgramList& ngrams) const {
    // Probing a bit a slot stays in the cache, as probing the slots would not.
    std::vector<bool> taken(std::size_t{first_bucket_} + buckets_ + 1);
    PagedVector<NgramId> places(ngrams.size(), empty_ngram);
    for (const NgramId id : by_rising_order(ngrams)) {
      std::size_t place = id < first_bucket_ ? id : home(places[ngrams[id].context], ngrams[id].word);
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
  NgramId first_bucket_ = 0;
  std::uint32_t buckets_ = 0;
  std::vector<std::uint32_t> counts_;
};

}  // namespace graft::detail
