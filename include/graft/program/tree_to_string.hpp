// The tree-to-string system, described for program/adapter.hpp.
#pragma once

#include "graft/program/adapter.hpp"
#include "graft/systems/tree_to_string/decoder.hpp"
#include "graft/systems/tree_to_string/train.hpp"

namespace graft::program {

/// For with_features() or adapt_system().
struct TreeToStringParts {
  using Source = PhraseTree;
  using Target = Tokens;
  using Input = PhraseTree;
  using Model = tree_to_string::Model;
  using TrainOptions = tree_to_string::TrainOptions;
  using DecodeOptions = tree_to_string::DecodeOptions;

  static constexpr auto train = tree_to_string::train;
  static NamedWeights default_weights(const Model& model) {
    const bool was_imported = !model.training.contains("compose");
    return was_imported ? NamedWeights() : tree_to_string::default_weights();
  }
  static const Vocabulary& source_words(const Model& model) { return model.tables.source_words; }
  template <ListedFeature... Extra>
  static auto make_decoder(const Model& model, const DecodeOptions& options, const Extra&... extra) {
    return tree_to_string::make_decoder(model, options, extra...);
  }
};

}  // namespace graft::program
