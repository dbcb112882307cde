// Sums groups of sparse values, at a cost that follows the values in those groups.
#pragma once

#include <algorithm>
#include <cstdint>
#include <numeric>
#include <vector>

#include "graft/search/detail/sparse_values.hpp"
#include "graft/search/translation.hpp"

namespace graft::detail {

class SparseSums {
 public:
  void clear() {
    if (!fired_.entries.empty()) fired_ = {};
    group_ends_.assign(1, 0);
    by_rank_.clear();
  }
  /// What is added to this belongs to the group that is closed next.
  FiredValues& fired() { return fired_; }
  void close_group() { group_ends_.push_back(fired_.entries.size()); }

  void add_group(std::size_t group) {
    if (by_rank_.empty()) rank_names();
    for (std::size_t i = group_ends_[group]; i < group_ends_[group + 1]; ++i) {
      const std::uint32_t rank = ranks_[fired_.entries[i].name];
      if (sums_[rank] == 0) touched_.push_back(rank);
      sums_[rank] += fired_.entries[i].value;
    }
  }

  /// The sum of the groups that were added since the last call.
  void take_sum(std::vector<SparseValue>& values) {
    std::ranges::sort(touched_);
    values.resize(touched_.size());
    std::size_t count = 0;
    for (const std::uint32_t rank : touched_) {
      if (sums_[rank] == 0) continue;
      values[count].name = fired_.names.spell(by_rank_[rank]);
      values[count++].value = std::exchange(sums_[rank], 0);
    }
    values.resize(count);
    touched_.clear();
  }

 private:
  void rank_names() {
    by_rank_.resize(fired_.names.size());
    std::iota(by_rank_.begin(), by_rank_.end(), 0);
    std::ranges::sort(by_rank_, {}, [&](WordId name) { return fired_.names.spell(name); });
    ranks_.resize(by_rank_.size());
    for (std::uint32_t rank = 0; rank < by_rank_.size(); ++rank) ranks_[by_rank_[rank]] = rank;
    sums_.assign(by_rank_.size(), 0);
  }

  FiredValues fired_;
  std::vector<std::size_t> group_ends_;
  std::vector<WordId> by_rank_;
  std::vector<std::uint32_t> ranks_;
  std::vector<double> sums_;
  std::vector<std::uint32_t> touched_;
};

}  // namespace graft::detail
