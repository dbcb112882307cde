// Collects the n-grams of a back-off model, by rising order. Where pruning took away an n-gram's context or
// suffix, it is put back with the probability that backing off gives it and no backoff, which changes no
// score.
#pragma once

#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "graft/core/id_map.hpp"
#include "graft/lm/detail/ngram.hpp"

namespace graft::detail {

class NgramBuilder {
 public:
  explicit NgramBuilder(NgramList unigrams) : ngrams_(std::move(unigrams)) {}

  /// Adds an n-gram of two or more words. False, and nothing changes, if it is there already.
  bool add(std::span<const WordId> words, float probability, float backoff) {
    const std::size_t size_before = ngrams_.size();
    if (ids_.size() <= words.size()) ids_.resize(words.size() + 1);
    NgramId id = unigram_id(words[0]);
    for (std::uint32_t length = 1; length < words.size(); ++length) id = extend(id, length, words[length]);
    if (id < size_before) return false;
    ngrams_[id].probability = probability;
    ngrams_[id].backoff = backoff;
    return true;
  }

  NgramList take() && {
    ids_.clear();
    return std::move(ngrams_);
  }

 private:
  // Finds or makes the n-gram that adds `word` to a context of `length` words, and all its suffixes.
  NgramId extend(NgramId context, std::uint32_t length, WordId word) {
    NgramId id = unigram_id(word);
    for (; length > 0; --length) {
      if (const NgramId* found = ids_[length + 1].find(pack_pair(context, word))) {
        id = *found;
        break;
      }
      lacking_.push_back(context);
      context = ngrams_[context].suffix;
    }
    for (; !lacking_.empty(); lacking_.pop_back()) {
      context = lacking_.back();
      ++length;
      const float probability = ngrams_[context].backoff + ngrams_[id].probability;
      ngrams_.push_back({context, word, id, Ngram::shape_of(length + 1), 0, probability});
      id = static_cast<NgramId>(ngrams_.size() - 1);
      ids_[length + 1].insert(pack_pair(context, word), id);
    }
    return id;
  }

  NgramList ngrams_;
  std::vector<IdMap<NgramId>> ids_;  // By order, so that the small tables stay in the cache.
  std::vector<NgramId> lacking_;     // Contexts that `word` does not follow yet, longest first.
};

}  // namespace graft::detail
