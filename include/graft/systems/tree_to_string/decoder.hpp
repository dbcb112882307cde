// The tree-to-string decoder. Its features are the table's columns, the language model, and any of the
// user's.
//
//   const auto model = tree_to_string::Model::open(folder);
//   const auto translations = tree_to_string::make_decoder(model).translate(tree);
#pragma once

#include "graft/features/rule_scores.hpp"
#include "graft/search/decoder.hpp"
#include "graft/systems/tree_to_string/rule_source.hpp"

namespace graft::tree_to_string {

struct DecodeOptions {
  SearchOptions search{.beam = 1000};

  void describe(SettingList& list) { search.describe(list); }
};

/// The model must outlive the decoder.
template <Feature<TableRule>... Extra>
auto make_decoder(const Model& model, const DecodeOptions& options = {}, Extra... user_features) {
  return Decoder(RuleSource(model),
                 FeatureSet(RuleScores(model.tables.rules.columns()), model.language.feature(),
                            std::move(user_features)...),
                 model.weights, options.search);
}

}  // namespace graft::tree_to_string
