// Tunes the weights of any decoder on the engine for BLEU.
//
//   const TuneResult result = tune(decoder, dev_trees, References({dev_lines}));
#pragma once

#include <Eigen/Core>
#include <ranges>
#include <string>

#include "graft/tune/rounds.hpp"

namespace graft {

/// Leaves the decoder with the best round's weights, or with its old ones if anything is thrown. A sentence
/// that throws LimitError or has no translation is skipped with a warning. See tune_weights for the rest.
template <std::ranges::random_access_range Inputs, Tunable<std::ranges::range_value_t<Inputs>> D>
TuneResult tune(D& decoder, const Inputs& inputs, const References& references,
                const TuneOptions& options = {}, const Workers& workers = {}, const Reporter& reporter = {}) {
  if (std::ranges::size(inputs) != references.size()) {
    throw UsageError("there are " + std::to_string(std::ranges::size(inputs)) + " inputs for " +
                     std::to_string(references.size()) + " references");
  }
  const Eigen::VectorXd start = decoder.weights();
  const TuningTarget target = tuning_target(decoder, inputs, options.forest_megabytes);
  if constexpr (requires { decoder.lowercases(); }) {
    if (decoder.lowercases())
      return tune_weights(target, start, references.lowercased(), options, workers, reporter);
  }
  return tune_weights(target, start, references, options, workers, reporter);
}

}  // namespace graft
