// How often one side of a rule occurs, and the probability of a rule given that side.
#pragma once

#include <cmath>
#include <cstddef>
#include <cstdint>

namespace graft::detail {

struct SideTotal {
  std::uint32_t count = 0;
  /// How many different other sides it has.
  std::uint32_t partners = 0;

  void add(std::size_t pair_count) {
    count += static_cast<std::uint32_t>(pair_count);
    ++partners;
  }
  /// The discount is shared out by `log_share`, the pair's lexical weight.
  float log_probability(std::size_t pair_count, double discount, double log_share) const {
    const double kept = static_cast<double>(pair_count) - discount;
    return static_cast<float>(std::log((kept + discount * partners * std::exp(log_share)) / count));
  }
};

}  // namespace graft::detail
