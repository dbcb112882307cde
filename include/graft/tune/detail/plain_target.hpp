// A TuningTarget without Eigen, as it is passed into a compiled library.
#pragma once

#include <functional>
#include <span>
#include <vector>

#include "graft/search/plain_translation.hpp"
#include "graft/search/weights.hpp"

namespace graft::detail {

struct PlainTuningTarget {
  std::function<void(std::span<const double> weights)> set_weights;
  std::function<std::vector<PlainTranslation>(std::size_t sentence, std::size_t count)> translate;
  std::function<NamedWeights()> sparse_weights{};
  std::function<void(const NamedWeights& weights)> set_sparse_weights{};
  std::vector<std::size_t> guards{};
};

}  // namespace graft::detail
