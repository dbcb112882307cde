// The longer functions of lm/ngram_model.hpp.
#pragma once

#include "graft/lm/detail/ngram_table.hpp"
#include "graft/lm/detail/rest_costs.hpp"
#include "graft/lm/detail/rounded_table.hpp"
#include "graft/lm/ngram_model.hpp"

namespace graft {

GRAFT_DEFINITION NgramModel::NgramModel()
    : NgramModel(detail::reserved_vocabulary(), detail::unigram_list(reserved_count), 1) {}

GRAFT_DEFINITION NgramModel::NgramModel(Vocabulary vocabulary, detail::NgramList ngrams, std::size_t order)
    : vocabulary_(std::move(vocabulary)) {
  detail::estimate_rest_costs(ngrams);
  table_ = detail::NgramTable(std::move(ngrams), order);
}

GRAFT_DEFINITION LmScored NgramModel::join(LmState first, LmState second) const {
  return is_rounded() ? Rounded(rounded_).join(first, second) : Exact(table_).join(first, second);
}

GRAFT_DEFINITION void NgramModel::prefetch(std::span<const WordId> words) const {
  is_rounded() ? Rounded(rounded_).prefetch(words) : Exact(table_).prefetch(words);
}

GRAFT_DEFINITION float NgramModel::finish(LmState state) const {
  return is_rounded() ? Rounded(rounded_).finish(state) : Exact(table_).finish(state);
}

GRAFT_DEFINITION void NgramModel::round_scores() {
  if (is_rounded() || !detail::RoundedTable::fits(table_)) return;
  rounded_ = detail::RoundedTable(table_);
  table_ = {};
}

}  // namespace graft

namespace graft::detail {

GRAFT_DEFINITION NgramTable::NgramTable(NgramLayout layout, PagedVector<Ngram> slots)
    : slots_(std::move(slots)), layout_(std::move(layout)) {
  cache_bounds();
}

GRAFT_DEFINITION NgramTable::NgramTable(NgramList ngrams, std::size_t order)
    : layout_{std::vector<std::uint32_t>(order)} {
  if (ngrams.size() > most_ngrams) throw Error("a language model can hold at most 2^30 n-grams");
  for (std::size_t id = 1; id < ngrams.size(); ++id) ++layout_.counts[ngrams[id].order() - 1];
  mark_extensions(ngrams);
  layout_.first_bucket = unigram_id(layout_.counts[0]);
  const std::size_t hashed = ngrams.size() - layout_.first_bucket;
  layout_.buckets = static_cast<std::uint32_t>(hashed + hashed / 4 + 1);
  slots_ = FlatArray<Ngram>(place(ngrams));
  cache_bounds();
}

GRAFT_DEFINITION void NgramTable::cache_bounds() {
  order_ = static_cast<std::uint32_t>(layout_.counts.size());
  last_slot_ = static_cast<NgramId>(slots_.size() - 1);
}

GRAFT_DEFINITION void NgramTable::mark_extensions(NgramList& ngrams) {
  for (std::size_t id = 1; id < ngrams.size(); ++id) {
    Ngram& ngram = ngrams[id];
    if (ngram.backoff != 0) ngram.shape |= Ngram::extends_right;
    ngrams[ngram.suffix].shape |= Ngram::extends_left;
    ngrams[ngram.context].shape |= Ngram::extends_right;
    ngrams[ngram.context].followers |= Ngram::follower_bit(ngram.word);
  }
}

GRAFT_DEFINITION PagedVector<NgramId> NgramTable::by_rising_order(const NgramList& ngrams) const {
  std::vector<std::uint32_t> next(layout_.counts.size());
  std::exclusive_scan(layout_.counts.begin(), layout_.counts.end(), next.begin(), 0U);
  PagedVector<NgramId> ids(ngrams.size() - 1);
  for (NgramId id = 1; id < ngrams.size(); ++id) ids[next[ngrams[id].order() - 1]++] = id;
  return ids;
}

GRAFT_DEFINITION PagedVector<Ngram> NgramTable::place(const NgramList& ngrams) const {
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

GRAFT_DEFINITION RoundedTable::RoundedTable(const NgramTable& table) : layout_(table.layout()) {
  PagedVector<Slot> slots(table.slots().size());
  std::ranges::transform(table.slots(), slots.begin(), pack);
  slots_ = FlatArray<Slot>(std::move(slots));
  cache_bounds();
}

GRAFT_DEFINITION bool RoundedTable::fits(const NgramTable& table) {
  const auto is_in_range = [&](NgramId id) {
    const Ngram& ngram = table[id];
    return ngram.order() > table.order() ||
           (ngram.word == sentence_begin && ngram.backoff > -4 && ngram.backoff <= 0) ||
           (ngram.probability > -15.99F && ngram.probability <= 0 && ngram.backoff > -3.99F &&
            ngram.backoff <= 0);
  };
  return table.slots().size() <= id_mask && table.counts().front() <= word_mask &&
         table.order() < vacant_order - 1 &&
         std::ranges::all_of(std::views::iota(NgramId{0}, static_cast<NgramId>(table.slots().size())),
                             is_in_range);
}

GRAFT_DEFINITION NgramTable RoundedTable::unpacked() const {
  PagedVector<Ngram> slots(slots_.size());
  std::ranges::transform(slots_, slots.begin(),
                         [](Slot slot) { return is_vacant(slot) ? NgramTable::vacant : unpack(slot); });
  for (Ngram& ngram : slots) {
    if (ngram.word == sentence_begin && ngram.order() == 1) ngram.probability = log_zero;
  }
  return {layout_, std::move(slots)};
}

GRAFT_DEFINITION RoundedTable::Slot RoundedTable::pack(const Ngram& ngram) {
  if (ngram.shape == NgramTable::vacant.shape) return {0, std::uint64_t{vacant_order} << 60U};
  const auto steps = [](float score, float per_unit, long most) {
    return static_cast<std::uint64_t>(std::clamp(std::lround(-score * per_unit), 0L, most));
  };
  const std::uint64_t followers = (ngram.followers | ngram.followers >> 16U) & 0xFFFFU;
  return {ngram.context | std::uint64_t{ngram.word} << 26U | followers << 48U,
          ngram.suffix | steps(ngram.probability, 512, 8191) << 26U | steps(ngram.backoff, 256, 1023) << 39U |
              steps(ngram.rest, 64, 511) << 49U | std::uint64_t{ngram.shape} << 58U};
}

GRAFT_DEFINITION void RoundedTable::cache_bounds() {
  order_ = static_cast<std::uint32_t>(layout_.counts.size());
  last_slot_ = static_cast<NgramId>(slots_.size() - 1);
}

}  // namespace graft::detail
