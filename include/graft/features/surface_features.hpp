// All the features that read a SurfaceModel, which every shipped system lists.
#pragma once

#include <utility>

#include "graft/features/marks.hpp"
#include "graft/features/script.hpp"
#include "graft/features/surface.hpp"

namespace graft {

/// Adds a default for each missing weight of a decoder that lists all these features.
[[nodiscard]] inline NamedWeights with_surface_defaults(const SurfaceModel& model, NamedWeights weights) {
  weights = SurfaceFeature::with_defaults(model, std::move(weights));
  weights = MarkFeature::with_defaults(model, std::move(weights));
  weights = ScriptFeature::with_defaults(model, std::move(weights));
  return weights;
}

}  // namespace graft
