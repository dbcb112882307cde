// BLEU (Papineni et al. 2002) as sacreBLEU 2 computes it: order 4, exponential smoothing. The statistics of
// sentences add up to those of their corpus; References (tune/references.hpp) gives them.
#pragma once

#include <array>
#include <cmath>
#include <cstddef>

#include "graft/core/version.hpp"

namespace graft {

/// Counts are real numbers, so that they can be decayed and averaged.
struct BleuStats {
  static constexpr std::size_t order = 4;

  /// By n-gram order, from unigrams.
  std::array<double, order> matches{};
  std::array<double, order> totals{};
  double reference_length = 0;

  double length() const { return totals[0]; }
  bool operator==(const BleuStats&) const = default;

  BleuStats& add(const BleuStats& other, double times = 1) {
    for (std::size_t n = 0; n < order; ++n) {
      matches[n] += times * other.matches[n];
      totals[n] += times * other.totals[n];
    }
    reference_length += times * other.reference_length;
    return *this;
  }
  BleuStats& operator+=(const BleuStats& other) { return add(other); }

  double brevity_penalty() const {
    if (length() >= reference_length) return 1;
    return length() > 0 ? std::exp(1 - reference_length / length()) : 0;
  }

  /// Smoothed, from 0 to 100.
  std::array<double, order> precisions() const {
    std::array<double, order> result{};
    double stand_in = 1;
    for (std::size_t n = 0; n < order && matches[0] > 0 && totals[n] > 0; ++n) {
      if (matches[n] <= 0) stand_in /= 2;
      result[n] = 100 * (matches[n] > 0 ? matches[n] : stand_in) / totals[n];
    }
    return result;
  }

  /// From 0 to 100.
  double bleu() const {
    const auto each = precisions();
    return brevity_penalty() * std::sqrt(std::sqrt(each[0] * each[1] * each[2] * each[3]));
  }

  /// As sacreBLEU scores a single sentence: one of under four words is judged by the orders that it has.
  double sentence_bleu() const {
    const auto each = precisions();
    double product = 1;
    std::size_t orders = 0;
    for (; orders < order && totals[orders] > 0; ++orders) product *= each[orders];
    return orders == 0 ? 0 : brevity_penalty() * std::pow(product, 1 / static_cast<double>(orders));
  }
};

}  // namespace graft
