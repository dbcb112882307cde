// The examples of a maximum-entropy trainer: lists of features, which are numbered as they come.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>

#include "graft/core/detail/prefetch.hpp"
#include "graft/core/id_map.hpp"
#include "graft/core/interner.hpp"
#include "graft/core/paged_vector.hpp"
#include "graft/learn/maxent.hpp"

namespace graft::detail {

class FeatureLists {
 public:
  std::size_t size() const { return starts_.size() - 1; }
  std::span<const std::uint32_t> operator[](std::size_t list) const {
    return std::span(ids_).subspan(starts_[list], starts_[list + 1] - starts_[list]);
  }
  /// By number.
  std::span<const std::uint64_t> keys() const { return keys_; }

  void prefetch_numbers(FeatureHashes features) const {
    for (const std::uint64_t feature : features) numbers_.prefetch(feature);
  }
  void prefetch_bounds(std::size_t list) const { detail::prefetch(&starts_[list]); }
  void prefetch(std::size_t list) const {
    detail::prefetch(ids_.data() + starts_[list]);
    detail::prefetch(ids_.data() + starts_[list + 1]);
  }

  void reserve(std::size_t lists, std::size_t features) {
    starts_.reserve(lists + 1);
    ids_.reserve(features);
  }
  void push_back(FeatureHashes features) {
    prefetch_numbers(features);
    for (const std::uint64_t feature : features) {
      const auto [id, fresh] =
          numbers_.insert(feature_key(feature), static_cast<std::uint32_t>(keys_.size()));
      if (fresh) keys_.push_back(feature_key(feature));
      ids_.push_back(id);
    }
    starts_.push_back(ids_.size());
  }

  /// Numbers the features that are left anew, and returns how often each occurs. Most features are rare, so
  /// the weights of the others then fit a far smaller cache. No list may be added afterwards.
  PagedVector<std::uint32_t> drop_rare(std::uint32_t min_count) {
    numbers_ = {};
    PagedVector<std::uint32_t> by_old_id(keys_.size());
    for (const std::uint32_t id : ids_) ++by_old_id[id];
    PagedVector<std::uint32_t> counts;
    for (std::size_t id = 0; id < by_old_id.size(); ++id) {
      const std::uint32_t count = std::exchange(by_old_id[id], no_id);
      if (count < min_count) continue;
      by_old_id[id] = static_cast<std::uint32_t>(counts.size());
      keys_[counts.size()] = keys_[id];
      counts.push_back(count);
    }
    keys_.resize(counts.size());
    std::size_t kept = 0;
    for (std::size_t list = 0, next = 0; list < size(); starts_[++list] = kept) {
      for (; next < starts_[list + 1]; ++next) {
        ids_[kept] = by_old_id[ids_[next]];
        kept += ids_[kept] != no_id ? 1 : 0;
      }
    }
    ids_.resize(kept);
    return counts;
  }

 private:
  IdMap<std::uint32_t> numbers_;
  PagedVector<std::uint64_t> keys_;
  PagedVector<std::uint32_t> ids_;
  PagedVector<std::size_t> starts_{0};
};

}  // namespace graft::detail
