// The syntactic-transfer system, described for program/adapter.hpp.
#pragma once

#include <nlohmann/json.hpp>
#include "graft/io/brackets.hpp"
#include "graft/program/adapter.hpp"
#include "graft/systems/transfer/decoder.hpp"
#include "graft/systems/transfer/train.hpp"

namespace graft::program {

/// For with_features() or adapt_system().
struct TransferParts {
  using Source = PhraseTree;
  using Target = PhraseTree;
  using Input = Tokens;
  using Model = transfer::Model;
  using TrainOptions = transfer::TrainOptions;
  using DecodeOptions = transfer::DecodeOptions;

  static constexpr auto train = transfer::train;
  static NamedWeights default_weights(const Model& model) {
    const bool is_uniform =
        model.preset() == Preset::paper || model.was_trained_with("uniform-weights", "on");
    return is_uniform ? transfer::uniform_weights() : transfer::default_weights();
  }
  static const Vocabulary& source_words(const Model& model) { return model.tables.source_words; }
  static void mark_unusable_options(const Model& model, SettingList& list) {
    if (model.tables.context.empty())
      list.no_effect({"min-unit", "min-constituent"}, "on a model that was trained with --context-words 0");
  }
  template <ListedFeature... Extra>
  static auto make_decoder(const Model& model, const DecodeOptions& options, const Extra&... extra) {
    return transfer::make_decoder(model, options, extra...);
  }
  static std::string annotate(const Model& model, const Forest<transfer::Rule>& forest,
                              const Translation& translation) {
    const auto trees = transfer::parse_trees(model.tables, forest, translation);
    return nlohmann::json({{"source_tree", format_brackets(trees.source)},
                           {"target_tree", format_brackets(trees.target)},
                           {"pieces", trees.pieces},
                           {"parse_failed", !trees.parsed}})
        .dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
  }
};

}  // namespace graft::program
