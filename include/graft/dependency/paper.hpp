// The features of the treelet and template papers, which a model of Preset::paper is held to.
#pragma once

#include "graft/core/settings.hpp"
#include "graft/features/filter.hpp"

namespace graft::dependency {

/// All features for Preset::graft. The last two names are only the template system's.
[[nodiscard]] inline FeatureFilter features_of(Preset preset) {
  if (preset == Preset::graft) return {};
  return FeatureFilter{"lm",     "words",         "order",    "direct",   "inverse",
                       "model1", "model1inverse", "treelets", "template", "fallbacks"};
}

}  // namespace graft::dependency
