// The hierarchical phrase-based system, described for program/adapter.hpp.
#pragma once

#include "graft/program/adapter.hpp"
#include "graft/systems/hiero/decoder.hpp"
#include "graft/systems/hiero/train.hpp"

namespace graft::program {

/// For with_features() or adapt_system().
struct HieroParts {
  using Source = Tokens;
  using Target = Tokens;
  using Input = Tokens;
  using Model = hiero::Model;
  using TrainOptions = hiero::TrainOptions;
  using DecodeOptions = hiero::DecodeOptions;

  static constexpr auto train = hiero::train;
  static NamedWeights default_weights(const Model& model) {
    return model.tables.origin == hiero::Tables::imported ? NamedWeights() : hiero::default_weights();
  }
  static const Vocabulary& source_words(const Model& model) { return model.tables.source_words; }
  static void mark_unusable_options(const Model& model, SettingList& list) {
    if (model.tables.spans.empty() && model.tables.reordering.empty())
      list.no_effect({"min-unit"}, "on a model that has no reordering model");
  }
  template <ListedFeature... Extra>
  static auto make_decoder(const Model& model, const DecodeOptions& options, const Extra&... extra) {
    return hiero::make_decoder(model, options, extra...);
  }
};

}  // namespace graft::program
