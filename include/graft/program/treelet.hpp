// The treelet system, described for program/adapter.hpp.
#pragma once

#include "graft/program/adapter.hpp"
#include "graft/systems/treelet/decoder.hpp"
#include "graft/systems/treelet/train.hpp"

namespace graft::program {

/// For with_features() or adapt_system().
struct TreeletParts {
  using Source = DependencyTree;
  using Target = Tokens;
  using Input = DependencyTree;
  using Model = treelet::Model;
  using TrainOptions = treelet::TrainOptions;
  using DecodeOptions = treelet::DecodeOptions;

  static constexpr auto train = treelet::train;
  static NamedWeights default_weights(const Model& model) {
    return dependency::detail::weights_of(model.preset());
  }
  static const Vocabulary& source_words(const Model& model) { return model.tables.source_symbols; }
  static void mark_unusable_options(const Model& model, SettingList& list) {
    if (model.was_trained_with("wildcards", "off"))
      list.no_effect({"wildcard-gain"}, "on a model that was trained with --wildcards off");
  }
  template <ListedFeature... Extra>
  static auto make_decoder(const Model& model, const DecodeOptions& options, const Extra&... extra) {
    return treelet::make_decoder(model, options, extra...);
  }
};

}  // namespace graft::program
