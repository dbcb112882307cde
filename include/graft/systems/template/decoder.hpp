// The dependency order-template decoder (Menezes and Quirk 2007). Its rules and its use are the treelet
// decoder's; see systems/treelet/decoder.hpp.
#pragma once

#include "graft/dependency/features.hpp"
#include "graft/dependency/options.hpp"
#include "graft/features/surface.hpp"
#include "graft/search/decoder.hpp"
#include "graft/systems/template/columns.hpp"
#include "graft/systems/template/options.hpp"
#include "graft/systems/template/tables.hpp"

namespace graft::order_template {

using dependency::Rule;

/// All the choices of decoding. The model does not store them.
struct DecodeOptions {
  SearchOptions search{.beam = 15, .threshold = 2};
  dependency::PruningOptions pruning{.ratio = 0.002,
                                     .margin = 9,
                                     .top_k = 22,
                                     .top_by = dependency::TopBy::gain,
                                     .tightening = 3,
                                     .wildcard_gain = 1};
  UnificationOptions unification{};
  bool order_model = false;
  InsertionOptions insertions{};

  void describe(SettingList& list) {
    search.describe(list);
    pruning.describe(list);
    unification.describe(list);
    insertions.describe(list);
    list.toggle("order-model", order_model, "score head-relative places with the decision tree");
  }
};

namespace detail {

inline const dependency::OrderModel* order_model(const Model& model, const DecodeOptions& options) {
  return options.order_model ? &model.tables.base.order : nullptr;
}

}  // namespace detail

/// Makes the forest of a dependency tree. The model must outlive it.
class RuleSource {
 public:
  using Rule = dependency::Rule;

  RuleSource(const Model& model, const DecodeOptions& options) : model_(&model), options_(options) {}
  RuleSource(const Model&&, const DecodeOptions&) = delete;

  [[nodiscard]] bool lowercases() const { return model_->lowercases(); }

  template <DependencyTreeLike T>
  [[nodiscard]] Forest<Rule> forest(const T& input) const {
    return build(to_dependency_tree(input));
  }

 private:
  Forest<Rule> build(DependencyTree tree) const;

  const Model* model_;
  DecodeOptions options_;
};

/// The model must outlive the decoder. `extra` features follow the system's own, with weight 0 unless the
/// model has one for them.
template <ListedFeature... Extra>
[[nodiscard]] auto make_decoder(const Model& model, const DecodeOptions& options = {}, Extra... extra) {
  std::vector<std::string> columns = dependency::Columns::names();
  columns.insert(columns.end(), column_names.begin(), column_names.end());
  return Decoder(RuleSource(model, options),
                 dependency::make_features(model.language, detail::order_model(model, options),
                                           model.tables.base.context, std::move(columns),
                                           SurfaceFeature::of(model.surface, model.language.words()),
                                           std::move(extra)...),
                 SurfaceFeature::with_defaults(model.surface, model.weights), options.search);
}

/// This decoder keeps the model.
template <ListedFeature... Extra>
[[nodiscard]] auto make_decoder(Model&& model, const DecodeOptions& options = {}, Extra... extra) {
  return decoder_owning(std::move(model),
                        [&](const Model& kept) { return make_decoder(kept, options, extra...); });
}

}  // namespace graft::order_template

#ifndef GRAFT_COMPILED
#include "graft/systems/template/detail/forest_definitions.hpp"
#endif
