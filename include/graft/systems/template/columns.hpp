// The numbers that the order-template system adds to a treelet rule.
#pragma once

#include <array>

#include "graft/systems/treelet/columns.hpp"

namespace graft::order_template::detail {

enum Column {
  template_probability = treelet::detail::Columns::arranger_scores,
  template_share,
  template_count,
  fallback_count,
  insertion_probability,
  insertion_count,
  trim_count
};
inline constexpr std::array column_names{"template",  "templateshare", "templates", "fallbacks",
                                         "insertion", "insertions",    "trims"};
static_assert(treelet::detail::Columns::arranger_scores + column_names.size() ==
              treelet::detail::Columns::count);

}  // namespace graft::order_template::detail
