// Most distinct features are too rare to be kept, and numbering them is most of a trainer's memory. This
// counts them by hash in a byte each. Features that share a byte only count for more, so none that is common
// enough is lost, and the trainer drops the rare ones that get through.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <vector>

#include "graft/core/paged_vector.hpp"
#include "graft/learn/maxent.hpp"

namespace graft::detail {

class RareFeatureFilter {
 public:
  RareFeatureFilter(const RaggedArray<std::uint64_t>& examples, std::uint32_t min_count)
      : counts_(std::bit_ceil(examples.item_count() / 4 + 1)),
        least_(std::min<std::uint32_t>(min_count, UINT8_MAX)) {
    for (std::size_t i = 0; i < examples.size(); ++i) {
      if (i + 2 < examples.size()) prefetch(examples[i + 2]);
      for (const std::uint64_t feature : examples[i]) {
        std::uint8_t& count = counts_[slot(feature)];
        count += count < least_ ? 1 : 0;
      }
    }
  }

  void prefetch(FeatureHashes features) const {
    for (const std::uint64_t feature : features) detail::prefetch(&counts_[slot(feature)]);
  }
  /// Fills `kept`, and returns it.
  FeatureHashes apply(FeatureHashes features, std::vector<std::uint64_t>& kept) const {
    kept.clear();
    for (const std::uint64_t feature : features) {
      if (counts_[slot(feature)] == least_) kept.push_back(feature);
    }
    return kept;
  }

 private:
  std::size_t slot(std::uint64_t feature) const {
    return mix_bits(feature_key(feature)) & (counts_.size() - 1);
  }

  PagedVector<std::uint8_t> counts_;
  std::uint32_t least_;
};

}  // namespace graft::detail
