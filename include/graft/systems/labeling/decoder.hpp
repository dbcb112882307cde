// The tree-labeling decoder: the shared search over proposed rules, with the language model and any features
// of the user's. The classifiers that read the whole history then score the best of that search,
// in a second pass.
//
//   const auto model = labeling::Model::open(folder);
//   const auto translations = labeling::make_decoder(model).translate(tree);
#pragma once

#include <algorithm>
#include <array>
#include <optional>
#include <utility>

#include "graft/features/context.hpp"
#include "graft/features/counts.hpp"
#include "graft/features/filter.hpp"
#include "graft/model/detail/make_decoder.hpp"
#include "graft/model/detail/shared_features.hpp"
#include "graft/search/decoder.hpp"
#include "graft/systems/labeling/history.hpp"

namespace graft::labeling {

/// All the choices of decoding.
struct DecodeOptions {
  SearchOptions search{.beam = 15};
  ProposalOptions proposals{};
  std::size_t rescore = 3;

  /// The paper's depth-first branch and bound.
  static DecodeOptions paper_preset() { return {.proposals = {.method = Search::depth_first}}; }

  void describe(SettingList& list) {
    search.describe(list);
    proposals.describe(list);
    list.number("rescore", rescore, 0, 100000,
                "beam of the second pass, by the full-history model; 0 is none");
    list.no_effect({"variable-beam"}, "in the labeling system");
    // The other searches leave one derivation in the forest.
    if (proposals.method != Search::beam) list.no_effect(entries_of(search), "without --search beam");
  }
};

namespace detail {

/// Keeps the name where there is no second pass.
struct NoHistory {
  static constexpr std::array names{"history"};
  void score(const TableRule& /*rule*/, FeatureValues& /*values*/) const {}
};

/// The same list and weights, but that with a beam, History stands in for the first feature.
template <Classifier C, DecisionFeatures F, ListedFeature First, ListedFeature... Rest>
auto with_history(const BasicModel<C, F>& model, std::size_t beam, const FeatureSet<First, Rest...>& listed) {
  std::optional<SecondPass<History<C, F>>> history;
  // Estimates are exact in that pass, so pops beyond the beam would find nothing better.
  if (beam > 0)
    history.emplace(History(model, listed.names().at(0)), SearchOptions{.beam = beam, .pop_limit = beam});
  auto features = [&]<std::size_t... I>(std::index_sequence<I...>) {
    return FeatureSet(beam > 0 ? std::nullopt : std::optional(listed.template get<0>()), std::move(history),
                      listed.template get<I + 1>()...);
  }(std::index_sequence_for<Rest...>{});
  features.set_weights(listed.weights());
  features.set_sparse_weights(listed.sparse_weights());
  return features;
}

template <Classifier C, DecisionFeatures F, AnyFeatureSet Features>
using WithHistory =
    decltype(with_history(std::declval<const BasicModel<C, F>&>(), 0, std::declval<const Features&>()));

}  // namespace detail

/// A Decoder whose forests remember their tree. Its first feature only keeps a place for History.
template <Classifier C, DecisionFeatures F, AnyFeatureSet Features>
class RescoringDecoder : public Decoder<RuleSource<C, F>, detail::WithHistory<C, F, Features>> {
  using Base = Decoder<RuleSource<C, F>, detail::WithHistory<C, F, Features>>;

 public:
  RescoringDecoder(const BasicModel<C, F>& model, const DecodeOptions& options, const Features& features)
      : Base(RuleSource(model, options.proposals), detail::with_history(model, options.rescore, features),
             graft::detail::SharedFeatures(model).weights, options.search) {}
  RescoringDecoder(const BasicModel<C, F>&&, const DecodeOptions&, const Features&) = delete;

  template <Tree T>
  [[nodiscard]] LabelingForest forest(const T& input) const {
    LabelingForest built = this->source().labeling_forest(input);
    this->show_input(input, built);
    return built;
  }
};

/// The model must outlive the decoder.
template <Classifier C, DecisionFeatures F, ListedFeature... Extra>
[[nodiscard]] auto make_decoder(const BasicModel<C, F>& model, const DecodeOptions& options,
                                Extra... user_features) {
  const FeatureFilter keep =
      model.preset() == Preset::paper ? FeatureFilter{"cut", "template", "push"} : FeatureFilter();
  const graft::detail::SharedFeatures shared(model);
  return RescoringDecoder(
      model, options,
      FeatureSet(detail::NoHistory{}, keep(RuleScores(detail::rule_columns())),
                 keep(ContextFeature(model.tables.context)), keep(WordCount{}), keep(RuleCount{}),
                 keep(model.language.feature()), keep(model.language.class_feature()), shared.surface,
                 shared.marks, shared.script, shared.swaps, std::move(user_features)...));
}

/// The options may be left out, or be `{}`, for those that the model stores. A model that is a temporary is
/// kept by its decoder.
using graft::detail::make_decoder;

}  // namespace graft::labeling

template <graft::Classifier C, graft::labeling::DecisionFeatures F>
struct graft::detail::DecodingOf<graft::labeling::BasicTables<C, F>> {
  using Options = labeling::DecodeOptions;
};
