// How many pops a stage gets. The further a cell is estimated to fall under the best whole derivation, the
// earlier in its stage it must come to be scored. That loss is measured against the mean error of the
// estimates so far in this sentence, so the scale of the weights does not matter, and exact estimates cut
// nothing.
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

  /// Whether a stage's pop of this number, from 1, is worth making for a cell with this loss.
  bool allows(std::size_t pop, double loss) const {
    const double root = 1 + std::max(loss, 0.0) * per_loss_;
    return static_cast<double>(pop) * (root * root) * (root * root) <= most_pops_;
  }

 private:
  static constexpr std::size_t sample = 16;

  double most_pops_ = 0;
  double tolerance_ = 1;
  bool follows_loss_ = false;
  double error_sum_ = 0;
  std::size_t error_count_ = 0;
  double per_loss_ = 0;
};

}  // namespace graft::detail
