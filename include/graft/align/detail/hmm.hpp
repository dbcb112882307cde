// One direction of the HMM alignment model (Vogel, Ney and Tillmann 1996), with the null states of Och and
// Ney (2003) and jumps that depend on the word jumped from (He 2007). Used by align/aligner.hpp.
#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <cstdint>
#include <span>

#include "graft/core/version.hpp"

namespace graft::detail {

/// Expected counts are summed in fixed point: integer sums do not depend on how threads share the work.
using FixedCount = std::uint64_t;
inline FixedCount to_fixed(double count) { return static_cast<std::int64_t>(count * 0x1p28); }
inline double from_fixed(FixedCount count) { return static_cast<double>(count) * 0x1p-28; }

/// Jumps of up to `reach` have a weight each. Longer ones share one to the left and one to the right, which
/// makes a step linear in the sentence length.
struct Jumps {
  static constexpr Eigen::Index reach = 7;
  static constexpr Eigen::Index near = 2 * reach + 1;
  static constexpr Eigen::Index far_left = near;
  static constexpr Eigen::Index far_right = near + 1;
  static constexpr Eigen::Index kinds = near + 2;
  using Weights = Eigen::Array<double, kinds, 1>;
};

/// A jump's weight is how often it was taken over how often it was on offer, as short sentences offer few.
struct JumpCounts {
  Eigen::Array<FixedCount, Jumps::kinds, 1> taken = decltype(taken)::Zero();
  Eigen::Array<FixedCount, Jumps::kinds, 1> offered = decltype(offered)::Zero();

  JumpCounts& operator+=(const JumpCounts& other) {
    taken += other.taken;
    offered += other.offered;
    return *this;
  }

  Jumps::Weights estimate(const Jumps::Weights& prior, double prior_count) const {
    const Jumps::Weights weights =
        (taken.unaryExpr(&from_fixed) + prior_count * prior) / (offered.unaryExpr(&from_fixed) + prior_count);
    return (weights / weights.sum()).max(1e-4);
  }
};

/// Forward-backward for one sentence pair at a time. Position 0 is before the given sentence, its words are 1
/// to n, and n + 1 is its end, to which the last step must jump. Generating from null keeps the position.
class HmmLattice {
 public:
  /// `weights[i]` are the jumps from position i, for i from 0 to n. `emissions(i, j)` is P(word j | position
  /// i), with null in row 0, and is replaced by the posterior of that choice. Returns ln P(generated |
  /// given).
  double infer(std::span<const Jumps::Weights* const> weights, double null_probability,
               Eigen::ArrayXXd& emissions) {
    words_ = emissions.rows() - 1;
    set_transitions(weights);
    emissions.row(0) *= null_probability;
    emissions.bottomRows(words_) *= 1 - null_probability;
    const double likelihood = forward(emissions);
    backward(emissions);
    return likelihood;
  }

  /// Adds the jumps from one position in the pair last inferred.
  void count_jumps(Eigen::Index position, JumpCounts& counts) const {
    const Jumps::Weights taken = flow_.col(position) * transitions_.col(position);
    counts.taken += taken.unaryExpr(&to_fixed);
    counts.offered += (taken.sum() * offers_.col(position)).unaryExpr(&to_fixed);
  }

 private:
  using ByPosition = Eigen::Array<double, Jumps::kinds, Eigen::Dynamic>;
  static constexpr Eigen::Index reach = Jumps::reach;

  /// The probability of each single destination, by the kind of jump that reaches it.
  void set_transitions(std::span<const Jumps::Weights* const> weights) {
    transitions_.resize(Jumps::kinds, words_ + 1);
    offers_.setZero(Jumps::kinds, words_ + 1);
    for (Eigen::Index from = 0; from <= words_; ++from) {
      Jumps::Weights destinations = Jumps::Weights::Zero();
      for (Eigen::Index jump = std::max(-reach, 1 - from); jump <= std::min(reach, words_ + 1 - from);
           ++jump) {
        destinations[jump + reach] = 1;
      }
      destinations[Jumps::far_left] = std::max<Eigen::Index>(0, from - reach - 1);
      destinations[Jumps::far_right] = std::max<Eigen::Index>(0, words_ + 1 - from - reach);
      const Jumps::Weights possible = destinations.min(1);
      offers_.col(from) = possible / (possible * *weights[from]).sum();
      transitions_.col(from) = offers_.col(from) * *weights[from] / destinations.max(1);
    }
  }

  /// Where one jump takes the mass `before`. Like arriving_, an arrivals column has `reach` rows of padding
  /// at each end.
  void jump(Eigen::Index step) {
    const auto before = mass_.col(step);
    auto arrivals = arrivals_.col(step);
    for (Eigen::Index from = 0; from <= words_; ++from) {
      arrivals.segment<Jumps::near>(from) += before[from] * transitions_.col(from).head<Jumps::near>();
    }
    double rightward = 0;
    for (Eigen::Index from = 0; from + reach <= words_; ++from) {
      rightward += before[from] * transitions_(Jumps::far_right, from);
      arrivals[from + 2 * reach + 1] += rightward;
    }
    double leftward = 0;
    for (Eigen::Index from = words_; from > reach; --from) {
      leftward += before[from] * transitions_(Jumps::far_left, from);
      arrivals[from - 1] += leftward;
    }
  }

  double forward(const Eigen::ArrayXXd& emissions) {
    const Eigen::Index steps = emissions.cols();
    mass_.setZero(words_ + 1, steps + 1);
    arrivals_.setZero(words_ + 2 + 2 * reach, steps + 1);
    scales_.resize(steps + 1);
    mass_(0, 0) = 1;
    for (Eigen::Index step = 0; step < steps; ++step) {
      jump(step);
      auto after = mass_.col(step + 1);
      after = mass_.col(step) * emissions(0, step);
      after.tail(words_) += arrivals_.col(step).segment(reach + 1, words_) * emissions.col(step).tail(words_);
      scales_[step] = after.sum();
      after *= 1 / scales_[step];
    }
    jump(steps);
    scales_[steps] = arrivals_(reach + words_ + 1, steps);
    return scales_.log().sum();
  }

  /// From the worth of arriving at each position, that of jumping from each.
  void jump_back(Eigen::Index step) {
    double left = 0;
    double right = 0;
    far_right_.setZero(words_ + 1);
    for (Eigen::Index from = words_ - reach; from >= 0; --from) {
      far_right_[from] = right += arriving_[from + 2 * reach + 1];
    }
    for (Eigen::Index from = 0; from <= words_; ++from) {
      if (from > 0) left += arriving_[from - 1];
      const auto near = arriving_.segment<Jumps::near>(from);
      const auto transitions = transitions_.col(from);
      worth_[from] += (near * transitions.head<Jumps::near>()).sum() + left * transitions[Jumps::far_left] +
                      far_right_[from] * transitions[Jumps::far_right];
      const double mass = mass_(from, step);
      flow_.col(from).head<Jumps::near>() += mass * near;
      flow_(Jumps::far_left, from) += mass * left;
      flow_(Jumps::far_right, from) += mass * far_right_[from];
    }
  }

  void backward(Eigen::ArrayXXd& emissions) {
    const Eigen::Index steps = emissions.cols();
    flow_.setZero(Jumps::kinds, words_ + 1);
    worth_.setZero(words_ + 1);
    arriving_.setZero(arrivals_.rows());
    arriving_[reach + words_ + 1] = 1 / scales_[steps];
    jump_back(steps);
    arriving_[reach + words_ + 1] = 0;
    for (Eigen::Index step = steps - 1; step >= 0; --step) {
      auto column = emissions.col(step);
      column *= 1 / scales_[step];
      arriving_.segment(reach + 1, words_) = column.tail(words_) * worth_.tail(words_);
      worth_ *= column[0];
      column[0] = (mass_.col(step) * worth_).sum();
      column.tail(words_) = (arrivals_.col(step) * arriving_).segment(reach + 1, words_);
      jump_back(step);
    }
  }

  Eigen::Index words_ = 0;
  ByPosition transitions_;
  ByPosition offers_;
  ByPosition flow_;  // Expected jumps, but for the factor of their own probability.
  Eigen::ArrayXXd mass_;
  Eigen::ArrayXXd arrivals_;
  Eigen::ArrayXd scales_;
  Eigen::ArrayXd worth_;
  Eigen::ArrayXd arriving_;
  Eigen::ArrayXd far_right_;
};

}  // namespace graft::detail
