// The numbers that the order-template system adds to a treelet rule.
#pragma once

#include <array>

#include "graft/dependency/columns.hpp"

namespace graft::order_template {

/// Indices in a rule's scores, after those of dependency::Columns.
enum Column {
  template_probability = dependency::Columns::arranger_scores,
  template_share,
  template_count,
  fallback_count,
  insertion_probability,
  insertion_count,
  trim_count
};
/// The names of those scores.
inline constexpr std::array column_names{"template",  "templateshare", "templates", "fallbacks",
                                         "insertion", "insertions",    "trims"};
static_assert(dependency::Columns::arranger_scores + column_names.size() == dependency::Columns::count);

}  // namespace graft::order_template
