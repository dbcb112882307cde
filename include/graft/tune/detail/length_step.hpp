// Mends the length of translations by one weight alone. Lists that are all far too short, or too long, reward
// every feature that changes the length, and weights that are fitted to them do not recover in later rounds.
#pragma once

#include <Eigen/Core>
#include <cmath>
#include <optional>

#include "graft/tune/detail/candidate_pool.hpp"

namespace graft::detail {

/// Returns the feature whose values go most closely with the length of the candidates in a list, such as the
/// count of words, or nothing if none goes closely.
inline std::optional<Eigen::Index> length_feature(const CandidateLists& lists) {
  if (lists.empty()) return std::nullopt;
  Eigen::ArrayXd products = Eigen::ArrayXd::Zero(lists.front().features.cols());
  Eigen::ArrayXd squares = products;
  double length_squares = 0;
  for (const CandidateList& list : lists) {
    Eigen::ArrayXd lengths(list.features.rows());
    for (Eigen::Index row = 0; row < lengths.size(); ++row) lengths[row] = list.stats[row].length();
    lengths -= lengths.mean();
    length_squares += lengths.square().sum();
    for (Eigen::Index feature = 0; feature < products.size(); ++feature) {
      Eigen::ArrayXd values = list.features.col(feature).cast<double>();
      values -= values.mean();
      products[feature] += (values * lengths).sum();
      squares[feature] += values.square().sum();
    }
  }
  if (products.size() == 0) return std::nullopt;
  Eigen::Index closest = 0;
  const double correlation =
      (products.abs() / (squares * length_squares).sqrt().max(1e-12)).maxCoeff(&closest);
  return correlation > 0.5 ? std::optional(closest) : std::nullopt;
}

/// Returns the change in the weight of `feature` that gives the lists' best candidates the length of their
/// references. Lists seldom reach that far, so it goes at most two thirds of the way to their extreme.
inline double length_step(const CandidateLists& lists, const Eigen::VectorXf& weights, Eigen::Index feature) {
  const auto excess_after = [&](double step) {
    Eigen::VectorXf moved = weights;
    moved[feature] += static_cast<float>(step);
    BleuStats sum;
    for (const CandidateList& list : lists) sum += list.best(moved);
    return sum.length() - sum.reference_length;
  };
  const double excess = excess_after(0);
  const auto gain_after = [&](double step) { return (excess - excess_after(step)) / excess; };
  if (excess == 0) return 0;
  double far = 100 * weights.cwiseAbs().sum();
  if (gain_after(-far) > gain_after(far)) far = -far;
  const double wanted = std::min(1.0, 2 * gain_after(far) / 3);
  double near = 0;
  for (int halving = 0; halving < 24; ++halving) {
    const double middle = (near + far) / 2;
    (gain_after(middle) >= wanted ? far : near) = middle;
  }
  return far;
}

}  // namespace graft::detail
