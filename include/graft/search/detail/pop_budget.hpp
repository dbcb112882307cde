// How many pops a stage gets. The further the stage is estimated to fall under the best whole derivation, and
// a cell under the best that the stage has scored, the earlier the cell must come to be scored. These losses
// are measured against the mean error of the estimates so far in this sentence, so the scale of the weights
// does not matter, and exact estimates cut nothing.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>

#include "graft/search/options.hpp"

namespace graft::detail {

class PopBudget {
 public:
  PopBudget() = default;
  explicit PopBudget(const SearchOptions& options)
      : most_pops_(static_cast<double>(options.pops())),
        tolerance_(options.tolerance),
        follows_loss_(options.beam < SearchOptions::max_beam) {}

  /// Notes how far a cell's score was from its estimate.
  void observe(double error) {
    error_sum_ += std::abs(error);
    if (++error_count_ % sample == 0 && follows_loss_) {
      per_loss_ = static_cast<double>(error_count_) / (tolerance_ * error_sum_);
    }
  }

  /// Whether a stage's pop of this number, from 1, is worth making.
  bool allows(std::size_t pop, double stage_loss, double cell_loss) const {
    const double root = 1 + (stage_weight * std::max(stage_loss, 0.0) + std::max(cell_loss, 0.0)) * per_loss_;
    return static_cast<double>(pop) * (root * root) * (root * root) <= most_pops_;
  }

 private:
  static constexpr std::size_t sample = 16;
  /// A cell needs one lucky junction, but a stage must beat rivals that have luck of their own.
  static constexpr double stage_weight = 3;

  double most_pops_ = 0;
  double tolerance_ = 1;
  bool follows_loss_ = false;
  double error_sum_ = 0;
  std::size_t error_count_ = 0;
  double per_loss_ = 0;
};

}  // namespace graft::detail
