// Tunes the weights of any decoder on the engine for BLEU.
//
//   const TuneResult result = tune(decoder, dev_trees, References({dev_lines}));
#pragma once

#include <Eigen/Core>
#include <atomic>
#include <concepts>
#include <memory>
#include <ranges>
#include <string>
#include <vector>

#include "graft/search/options.hpp"
#include "graft/tune/rounds.hpp"

namespace graft {

/// Laws: a forest does not depend on the weights, and the const functions are safe from several threads.
template <class D, class Input>
concept Tunable = requires(D& decoder, const D& reader, const Input& input, const Eigen::VectorXd& weights) {
  { reader.weights() } -> std::convertible_to<Eigen::VectorXd>;
  decoder.set_weights(weights);
  { reader.forest(input).bytes() } -> std::convertible_to<std::size_t>;
  { reader.decode(reader.forest(input), NbestOptions{}) } -> std::same_as<std::vector<Translation>>;
};

/// Leaves the decoder with the best round's weights, or with its old ones if anything is thrown. A sentence
/// that throws LimitError or has no translation is skipped with a warning. See tune_weights for the rest.
template <std::ranges::random_access_range Inputs, Tunable<std::ranges::range_value_t<Inputs>> D>
TuneResult tune(D& decoder, const Inputs& inputs, const References& references,
                const TuneOptions& options = {}, std::size_t threads = 0, const Reporter& reporter = {}) {
  if (std::ranges::size(inputs) != references.size()) {
    throw UsageError("there are " + std::to_string(std::ranges::size(inputs)) + " inputs for " +
                     std::to_string(references.size()) + " references");
  }
  const D& reader = decoder;
  using Built = decltype(reader.forest(*std::ranges::begin(inputs)));
  std::vector<std::shared_ptr<const Built>> kept(references.size());
  std::atomic<std::size_t> kept_bytes = 0;
  const auto translate = [&](std::size_t sentence, std::size_t count) {
    std::shared_ptr<const Built> forest = kept[sentence];
    if (!forest) {
      forest = std::make_shared<const Built>(reader.forest(std::ranges::begin(inputs)[sentence]));
      if ((kept_bytes += forest->bytes()) <= options.forest_megabytes << 20U) {
        kept[sentence] = forest;
      } else {
        kept_bytes -= forest->bytes();
      }
    }
    return reader.decode(*forest, {.size = count, .details = false});
  };
  const Eigen::VectorXd start = reader.weights();
  return tune_weights({[&](const Eigen::VectorXd& weights) { decoder.set_weights(weights); }, translate},
                      start, references, options, threads, reporter);
}

}  // namespace graft
