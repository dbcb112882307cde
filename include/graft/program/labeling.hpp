// The tree-labeling system, described for program/adapter.hpp.
#pragma once

#include "graft/program/adapter.hpp"
#include "graft/systems/labeling/decoder.hpp"
#include "graft/systems/labeling/train.hpp"

namespace graft::program {

/// For with_features() or adapt_system().
struct LabelingParts {
  using Source = PhraseTree;
  using Target = Tokens;
  using Input = PhraseTree;
  using Model = labeling::Model;
  using TrainOptions = labeling::TrainOptions;
  using DecodeOptions = labeling::DecodeOptions;

  static constexpr auto train = labeling::train;
  static NamedWeights default_weights(const Model& model) {
    return labeling::detail::default_weights(model.preset());
  }
  static const Vocabulary& source_words(const Model& model) { return model.tables.templates.source_words; }
  static bool uses_weights(const DecodeOptions& options) {
    return options.proposals.method == labeling::Search::beam;
  }
  template <ListedFeature... Extra>
  static auto make_decoder(const Model& model, const DecodeOptions& options, const Extra&... extra) {
    return labeling::make_decoder(model, options, extra...);
  }
};

}  // namespace graft::program
