// The graft program with more features in every system. Link to graft::program. Only the features are
// compiled, since they go into the slots of decoders that the library holds.
//
//   int main(int argc, char** argv) { return graft::program::run_with_features(argc, argv, MyFeature{}); }
#pragma once

#include <vector>

#include "graft/handle/any_feature.hpp"
#include "graft/program/run.hpp"

namespace graft::program {

namespace detail {
int run_with_features(int argc, char** argv, const std::vector<AnyFeature>& features);
}  // namespace detail

/// The whole program. Each of `extra` is a feature, or a learner as in model/feature_learner.hpp. A model
/// whose system has a rule type that a feature does not take is refused.
template <ListedFeature... Extra>
[[nodiscard]] int run_with_features(int argc, char** argv, const Extra&... extra) {
  return detail::run_with_features(argc, argv, {AnyFeature(extra)...});
}

}  // namespace graft::program
