// Numbers the pairs of words that occur together in a corpus. Used by align/aligner.hpp.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "graft/align/bitext.hpp"
#include "graft/core/id_map.hpp"

namespace graft::detail {

class WordPairs {
 public:
  struct Pair {
    WordId source;
    WordId target;
  };

  /// Hashing would take half of the aligner's time, so up to `max_kept` numbers are kept by sentence.
  explicit WordPairs(const Bitext& bitext, std::size_t max_kept = std::size_t{1} << 27U)
      : bitext_(bitext), max_kept_(max_kept), first_kept_(bitext.size(), no_id) {}

  void add(std::size_t sentence) {
    const auto sources = bitext_.source[sentence];
    const auto targets = bitext_.target[sentence];
    const bool keep = kept_.size() + sources.size() * targets.size() <= max_kept_;
    if (keep) first_kept_[sentence] = static_cast<std::uint32_t>(kept_.size());
    for (const WordId target : targets) {
      for (const WordId source : sources) {
        if (pairs_.size() == no_id) throw Error("the corpus has more than 2^32 different pairs of words");
        const auto [id, fresh] = ids_.insert(pack_pair(source, target), pairs_.size());
        if (fresh) pairs_.push_back({source, target});
        if (keep) kept_.push_back(id);
      }
    }
  }

  std::size_t size() const { return pairs_.size(); }
  const Pair& operator[](std::size_t id) const { return pairs_[id]; }

  /// Of a sentence that was added: every source word with the first target word, then with the second...
  std::span<const std::uint32_t> ids(std::size_t sentence, std::vector<std::uint32_t>& scratch) const {
    const auto sources = bitext_.source[sentence];
    const auto targets = bitext_.target[sentence];
    if (first_kept_[sentence] != no_id) {
      return std::span(kept_).subspan(first_kept_[sentence], sources.size() * targets.size());
    }
    scratch.clear();
    for (const WordId target : targets) {
      for (const WordId source : sources) scratch.push_back(ids_.get(pack_pair(source, target), 0));
    }
    return scratch;
  }

 private:
  const Bitext& bitext_;
  std::size_t max_kept_;
  IdMap<std::uint32_t> ids_;
  PagedVector<Pair> pairs_;
  PagedVector<std::uint32_t> kept_;
  PagedVector<std::uint32_t> first_kept_;
};

}  // namespace graft::detail
