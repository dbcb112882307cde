// The Adam optimiser (Kingma and Ba 2015) with weight decay, for weights that are updated a range at a time.
#pragma once

#include <cstddef>

#include "graft/core/paged_vector.hpp"
#include "graft/learn/detail/lane_functions.hpp"

namespace graft::detail {

/// It does not correct the bias of its first steps, so the caller should start with a low rate.
class Adam {
 public:
  explicit Adam(std::size_t weight_count) : means_(weight_count), squares_(weight_count) {}

  /// Moves `count` weights from `first` against their gradient, and sets that part of the gradient to zero.
  /// `count` must be a multiple of lane_count.
  void update(float* weights, float* gradient, std::size_t first, std::size_t count, float rate) {
    with_wide_vectors([=, means = means_.data(), squares = squares_.data()] {
      for (std::size_t i = first; i < first + count; i += lane_count) {
        // The small terms keep both averages from decaying to denormal numbers, which are very slow.
        const LaneVector slope = lanes_at(gradient + i).value + 1e-15F;
        const LaneVector mean = 0.9F * lanes_at(means + i).value + 0.1F * slope;
        LaneVector square = 0.98F * lanes_at(squares + i).value + 0.02F * (slope * slope + 1e-10F);
        lanes_at(means + i).value = mean;
        lanes_at(squares + i).value = square;
        apply_inverse_root(square);
        lanes_at(weights + i).value -= rate * (mean * square + weight_decay * lanes_at(weights + i).value);
        lanes_at(gradient + i).value = LaneVector{};
      }
    });
  }

 private:
  static constexpr float weight_decay = 0.05F;

  PagedVector<float> means_;
  PagedVector<float> squares_;
};

}  // namespace graft::detail
