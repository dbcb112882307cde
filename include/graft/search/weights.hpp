// Feature weights that are looked up by name, which is how users and weight files give them.
#pragma once

#include <cmath>
#include <map>
#include <string>

#include "graft/core/errors.hpp"

namespace graft {

/// Maps the name of a feature, dense or sparse, to its weight.
using NamedWeights = std::map<std::string, double>;

namespace detail {

inline void require_finite_weight(const std::string& name, double weight) {
  if (!std::isfinite(weight)) throw UsageError("the weight of '" + name + "' must be finite");
}

}  // namespace detail

}  // namespace graft
