// The Semiring concept, for sums over all derivations (inside_outside.hpp), and three models of it.
//
// `times` joins the parts of one derivation and `plus` joins alternatives. Laws: both are associative and
// commutative, `times` distributes over `plus`, `one` is its identity, and `zero` is that of `plus` and
// absorbs in `times`.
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

/// It knows what an edge is worth from the edge's weight.
template <class S>
concept ScoreSemiring = Semiring<S> && requires(const S& semiring, double score) {
  { semiring.from_score(score) } -> std::convertible_to<typename S::Value>;
};

/// The score of the best derivation.
struct ViterbiSemiring {
  using Value = double;
  static double zero() { return -std::numeric_limits<double>::infinity(); }
  static double one() { return 0; }
  static double plus(double first, double second) { return std::max(first, second); }
  static double times(double first, double second) { return first + second; }
  static double from_score(double score) { return score; }
};

/// The logarithm of the sum of exp(scale * score).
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

/// The number of derivations; exact up to 2^53.
struct CountingSemiring {
  using Value = double;
  static double zero() { return 0; }
  static double one() { return 1; }
  static double plus(double first, double second) { return first + second; }
  // A count may overflow to infinity, and zero must still absorb it.
  static double times(double first, double second) { return first == 0 || second == 0 ? 0 : first * second; }
  static double from_score(double /*score*/) { return 1; }
};

}  // namespace graft
