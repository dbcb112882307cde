// The tree-to-string decoder. Its features are the table's columns, the language model, the class model and
// the context lexicon where the model has them, and any of the user's.
//
//   const auto model = tree_to_string::Model::open(folder);
//   const auto translations = tree_to_string::make_decoder(model).translate(tree);
#pragma once

#include <optional>

#include "graft/features/context.hpp"
#include "graft/features/rule_scores.hpp"
#include "graft/model/detail/make_decoder.hpp"
#include "graft/model/detail/shared_features.hpp"
#include "graft/search/decoder.hpp"
#include "graft/systems/tree_to_string/rule_source.hpp"

namespace graft::tree_to_string {

/// All the choices of decoding.
struct DecodeOptions {
  SearchOptions search{.beam = 300, .tolerance = 5};
  ParseOptions parsing{};

  void describe(SettingList& list) {
    search.describe(list);
    parsing.describe(list);
    list.no_effect({"variable-beam"}, "in the tree-to-string system");
  }
};

/// The model must outlive the decoder. A feature of the user's with the name "classlm" or "context" takes the
/// place of the system's. Where the model has no weight for one of those two, it has a default.
template <ListedFeature... Extra>
[[nodiscard]] auto make_decoder(const Model& model, const DecodeOptions& options, Extra... user_features) {
  const FeatureSet<Extra...> users(user_features...);
  const RuleScores columns(model.tables.rules.columns());
  graft::detail::SharedFeatures shared(model);
  shared.score_parses(options.parsing, columns, user_features...);
  std::optional<LanguageModel> classes;
  if (model.language.has_classes() && !users.knows("classlm")) {
    classes = model.language.class_feature();
    shared.weights.try_emplace("classlm", 0.45);
  }
  std::optional<ContextFeature> context;
  if (!model.tables.context.empty() && !users.knows("context")) {
    context.emplace(model.tables.context);
    shared.weights.try_emplace("context", 0.35);
  }
  return Decoder(
      RuleSource(model, options.parsing),
      FeatureSet(columns, model.language.feature(), std::move(classes), std::move(context), shared.surface,
                 shared.marks, shared.script, shared.swaps, shared.parse, std::move(user_features)...),
      shared.weights, options.search);
}

/// The options may be left out, or be `{}`, for those that the model stores. A model that is a temporary is
/// kept by its decoder.
using graft::detail::make_decoder;

}  // namespace graft::tree_to_string

template <>
struct graft::detail::DecodingOf<graft::tree_to_string::Tables> {
  using Options = tree_to_string::DecodeOptions;
};
