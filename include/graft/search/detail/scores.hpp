// The range of scores in a search.
#pragma once

#include <limits>

#include "graft/core/version.hpp"

namespace graft::detail {

/// The score of what is refused, or has no derivation.
inline constexpr double impossible = -std::numeric_limits<double>::infinity();
/// Sorting and queueing need scores that compare, and whose sums still fit a float.
inline constexpr double largest_score = 1e30;
/// The drop from the last item of a list.
inline constexpr float no_next = std::numeric_limits<float>::infinity();

}  // namespace graft::detail
