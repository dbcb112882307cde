// The order-template system, described for program/adapter.hpp.
#pragma once

#include "graft/program/adapter.hpp"
#include "graft/systems/template/decoder.hpp"
#include "graft/systems/template/train.hpp"

namespace graft::program {

/// For with_features() or adapt_system().
struct TemplateParts {
  using Source = DependencyTree;
  using Target = Tokens;
  using Input = DependencyTree;
  using Model = order_template::Model;
  using TrainOptions = order_template::TrainOptions;
  using DecodeOptions = order_template::DecodeOptions;

  static constexpr auto train = order_template::train;
  static NamedWeights default_weights(const Model& model) {
    return order_template::default_weights(model.preset());
  }
  static const Vocabulary& source_words(const Model& model) { return model.tables.base.source_symbols; }
  static void mark_unusable_options(const Model& model, SettingList& list) {
    if (model.was_trained_with("wildcards", "off"))
      list.no_effect({"wildcard-gain"}, "on a model that was trained with --wildcards off");
    if (model.preset() == Preset::paper)
      list.no_effect({"insertions", "min-insertion"}, "on a model of the paper's preset");
  }
  template <ListedFeature... Extra>
  static auto make_decoder(const Model& model, const DecodeOptions& options, const Extra&... extra) {
    return order_template::make_decoder(model, options, extra...);
  }
};

}  // namespace graft::program
