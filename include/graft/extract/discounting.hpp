// Absolute discounting, by which every system smooths the probability of a rule given one of its sides.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>

#include "graft/core/version.hpp"

namespace graft {

/// A rule's count less its discount, plus its share of the `spare` count that the discounts of all its rivals
/// left. Over the side's count, that is a probability.
[[nodiscard]] inline double discounted_count(double count, double discount, double spare = 0,
                                             double log_share = 0) {
  return std::max(count - discount, 0.0) + spare * std::exp(log_share);
}

/// How often one side of a rule occurs, where all rules have the same discount.
struct SideTotal {
  std::uint32_t count = 0;
  /// How many different other sides it has.
  std::uint32_t partners = 0;

  void add(std::size_t pair_count) {
    count += static_cast<std::uint32_t>(pair_count);
    ++partners;
  }
  /// The discount is shared out by `log_share`, such as the pair's lexical weight.
  [[nodiscard]] float log_probability(std::size_t pair_count, double discount, double log_share) const {
    const double smoothed =
        discounted_count(static_cast<double>(pair_count), discount, discount * partners, log_share);
    return static_cast<float>(std::log(smoothed / count));
  }
};

}  // namespace graft
