// The syntactic-transfer decoder (Imamura, Okuma and Sumita 2005). It parses plain tokens as it translates.
//
//   const auto model = transfer::Model::open("model");
//   const auto decoder = transfer::make_decoder(model);
//   const auto forest = decoder.forest(tokens);
//   const Translation best = decoder.decode(forest).front();
//   const transfer::ParseTrees trees = transfer::parse_trees(model.tables, forest, best);
//
// The input is any TokenRange or Lattice. More than 1000 words throw LimitError.
#pragma once

#include "graft/features/counts.hpp"
#include "graft/features/filter.hpp"
#include "graft/features/lattice_costs.hpp"
#include "graft/model/detail/make_decoder.hpp"
#include "graft/model/detail/shared_features.hpp"
#include "graft/search/decoder.hpp"
#include "graft/systems/transfer/detail/context_scores.hpp"
#include "graft/systems/transfer/parse_trees.hpp"
#include "graft/systems/transfer/rule_source.hpp"
#include "graft/systems/transfer/weights.hpp"

namespace graft::transfer {

/// All the choices of decoding.
struct DecodeOptions {
  SearchOptions search{.beam = 10};
  ChartOptions chart{};
  double min_unit = 0.02;
  double min_constituent = 0;

  /// The paper's search, which joins partial translations only where parsing fails.
  static DecodeOptions paper_preset() { return {{.beam = 20}, {.glue = Glue::fallback}, 0}; }

  void describe(SettingList& list) {
    search.describe(list);
    chart.describe(list);
    list.number("min-unit", min_unit, 0, 1, "spans less likely than this to translate as a unit get no cell");
    list.number("min-constituent", min_constituent, 0, 1,
                "long inner spans less likely than this to be constituents get no cell");
    list.no_effect({"variable-beam"}, "in the transfer system");
  }
};

/// The model must outlive the decoder. `extra` features follow the system's own, with weight 0 unless the
/// model has one for them.
template <ListedFeature... Extra>
[[nodiscard]] auto make_decoder(const Model& model, const DecodeOptions& options, Extra... extra) {
  const FeatureFilter keep = model.preset() == Preset::paper ? FeatureFilter{"lm"} : FeatureFilter();
  const graft::detail::SharedFeatures shared(model);
  return Decoder(
      RuleSource(Grammar(model, options.min_unit, options.min_constituent), options.chart),
      FeatureSet(model.language.feature(), keep(model.language.class_feature()), keep(WordCount{}),
                 TreeModels(model.tables), keep(detail::SwapScores(model.tables)),
                 keep(detail::ContextShortfall(model.tables)), keep(RuleScores(detail::Columns::names())),
                 LatticeCosts{}, shared.surface, shared.marks, shared.script, std::move(extra)...),
      shared.weights, options.search);
}

/// The options may be left out, or be `{}`, for those that the model stores. A model that is a temporary is
/// kept by its decoder.
using graft::detail::make_decoder;

}  // namespace graft::transfer

template <>
struct graft::detail::DecodingOf<graft::transfer::Tables> {
  using Options = transfer::DecodeOptions;
};
