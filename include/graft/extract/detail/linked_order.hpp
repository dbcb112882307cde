// What the word links of one sentence pair say about its reordering, as the answers that a ReorderingModel is
// trained to give.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <vector>

#include "graft/core/errors.hpp"
#include "graft/core/link.hpp"

namespace graft::detail {

class LinkedOrder {
 public:
  /// Throws UsageError for a link outside the pair.
  LinkedOrder(std::size_t source_size, std::size_t target_size, std::span<const Link> links)
      : targets_(source_size), sources_(target_size) {
    for (const Link link : links) {
      if (link.source >= source_size || link.target >= target_size)
        throw UsageError("a link points outside its sentence pair");
      targets_[link.source].add({link.target, link.target + 1U});
      sources_[link.target].add({link.source, link.source + 1U});
    }
  }

  /// Returns 1 if all links of `first` come after those of `last`, and 0 if all come before. It returns one
  /// half if they overlap, or if one of the words has no link.
  float swaps(std::size_t first, std::size_t last) const {
    const Hull left = targets_[first];
    const Hull right = targets_[last];
    if (left.empty() || right.empty()) return 0.5F;
    return left.begin >= right.end ? 1 : right.begin >= left.end ? 0 : 0.5F;
  }

  /// Sets `units[n]` to whether the n + 1 words from `first` on have a link, and no link from the target
  /// words that they span leads outside them.
  void find_units(std::size_t first, std::span<float> units) const {
    Hull spanned;
    Hull linked;
    for (std::size_t last = first; last < first + units.size(); ++last) {
      // Each target word is looked at once, when the span first takes it in.
      const Hull before = spanned;
      spanned.add(targets_[last]);
      for (std::uint32_t target = spanned.begin; target < spanned.end; ++target) {
        linked.add(sources_[target]);
        if (target == before.begin) target = before.end - 1;
      }
      units[last - first] = !linked.empty() && linked.begin >= first && linked.end <= last + 1 ? 1 : 0;
    }
  }

 private:
  /// The smallest span around some positions.
  struct Hull {
    std::uint32_t begin = UINT32_MAX;
    std::uint32_t end = 0;

    bool empty() const { return end == 0; }
    void add(Hull other) { *this = {std::min(begin, other.begin), std::max(end, other.end)}; }
  };

  /// For each word, where its links lead.
  std::vector<Hull> targets_;
  std::vector<Hull> sources_;
};

}  // namespace graft::detail
