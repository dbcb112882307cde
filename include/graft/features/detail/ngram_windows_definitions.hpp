// The longer functions of features/detail/ngram_windows.hpp.
#pragma once

#include <algorithm>

#include "graft/core/errors.hpp"
#include "graft/features/detail/ngram_windows.hpp"

namespace graft::detail {

GRAFT_DEFINITION NgramWindows::NgramWindows(std::size_t order)
    : order_(order), context_(std::max<std::size_t>(order, 2) - 1) {
  if (order == 0) throw UsageError("an n-gram must have at least one word");
}

GRAFT_DEFINITION void NgramWindows::clear() {
  states_ = {};
  ngrams_ = {};
  listed_.clear();
}

GRAFT_DEFINITION std::uint32_t NgramWindows::close() {
  const LinkedExtent linked = link_inner_words(words_);
  if (linked.end - linked.begin <= context_) return states_.add(words_);
  list_within(linked);
  const std::span<const NgramWord> all = words_;
  const auto head = all.first(linked.begin + context_);
  const auto tail = all.subspan(linked.end - context_);
  kept_.assign(head.begin(), head.end());
  kept_.push_back(gap);
  kept_.insert(kept_.end(), tail.begin(), tail.end());
  return states_.add(kept_);
}

GRAFT_DEFINITION void NgramWindows::list_within(LinkedExtent extent) {
  std::size_t since_gap = 0;
  for (std::size_t last = extent.begin; last < extent.end; ++last) {
    since_gap = words_[last] == gap ? 0 : since_gap + 1;
    if (since_gap > context_)
      listed_.push_back(ngrams_.add(std::span(words_).subspan(last + 1 - order_, order_)));
  }
}

GRAFT_DEFINITION void NgramWindows::list_padded(std::uint32_t state, WordId padding) {
  words_.assign(context_, {padding, no_id});
  add_hypothesis(state);
  link_all_words(std::span(words_).subspan(context_));
  if (padding == NgramWord::sentence_start) words_.push_back({NgramWord::sentence_end, no_id});
  list_within({0, words_.size()});
}

}  // namespace graft::detail
