// Numbers a forest's edges so that those share a number whose rules need no scores of their own: edges of one
// bundle that differ in nothing that the features read. Numbers rise in the order of their first edges.
#pragma once

#include <algorithm>
#include <vector>

#include "graft/core/id_map.hpp"
#include "graft/search/detail/hooks.hpp"

namespace graft::detail {

class PlaceNumbers {
 public:
  void number(const ForestShape& forest, std::size_t bundle_count, Reads told_apart_by);

  std::uint32_t operator[](EdgeId edge) const { return numbers_[edge]; }

 private:
  /// Gives `next` for a place that was not met before.
  std::uint32_t find(const ForestShape& forest, EdgeId edge, Reads told_apart_by, std::uint32_t next);

  std::vector<std::uint32_t> numbers_;
  /// By bundle.
  std::vector<EdgeId> first_edges_;
  IdMap<std::uint32_t> by_words_;
};

}  // namespace graft::detail
