// The Semiring concept, which is used to sum over all derivations of a hypergraph (see semiring_sums.hpp),
// and the Viterbi, log and counting semirings.
//
// `times` combines the parts of one derivation, and `plus` combines alternative derivations. Laws: both
// operations are associative and commutative, and `times` distributes over `plus`. `one` is the identity of
// `times`. `zero` is the identity of `plus`, and `times` of `zero` and any value is `zero`.
#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>
#include <limits>

#include "graft/core/version.hpp"

namespace graft {

template <class S>
concept Semiring = std::copyable<typename S::Value> && requires(const S& semiring, const S::Value& value) {
  { semiring.zero() } -> std::convertible_to<typename S::Value>;
  { semiring.one() } -> std::convertible_to<typename S::Value>;
  { semiring.plus(value, value) } -> std::convertible_to<typename S::Value>;
  { semiring.times(value, value) } -> std::convertible_to<typename S::Value>;
};

/// A Semiring that can compute the value of an edge from the edge's weight, as `from_score(weight)`.
template <class S>
concept ScoreSemiring = Semiring<S> && requires(const S& semiring, double score) {
  { semiring.from_score(score) } -> std::convertible_to<typename S::Value>;
};

/// The max-plus semiring. The sum over all derivations is the score of the best derivation.
struct ViterbiSemiring {
  using Value = double;
  static double zero() { return -std::numeric_limits<double>::infinity(); }
  static double one() { return 0; }
  static double plus(double first, double second) { return std::max(first, second); }
  static double times(double first, double second) { return first + second; }
  static double from_score(double score) { return score; }
};

/// The log semiring. The sum over all derivations is the logarithm of the sum of their exp(scale * score),
/// which is the log partition function.
struct LogSemiring {
  using Value = double;
  double scale = 1;

  static double zero() { return -std::numeric_limits<double>::infinity(); }
  static double one() { return 0; }
  static double plus(double first, double second) {
    const auto [low, high] = std::minmax(first, second);
    return low == zero() ? high : high + std::log1p(std::exp(low - high));
  }
  static double times(double first, double second) { return first + second; }
  double from_score(double score) const { return score == zero() ? score : scale * score; }
};

/// The counting semiring. The sum over all derivations is their number, which is exact up to 2^53.
struct CountingSemiring {
  using Value = double;
  static double zero() { return 0; }
  static double one() { return 1; }
  static double plus(double first, double second) { return first + second; }
  // A count may overflow to infinity. Multiplying that by zero would give NaN, but the result must be zero.
  static double times(double first, double second) { return first == 0 || second == 0 ? 0 : first * second; }
  static double from_score(double /*score*/) { return 1; }
};

}  // namespace graft
