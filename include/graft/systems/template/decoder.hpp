// The dependency order-template decoder (Menezes and Quirk 2007). Its rules and its use are the treelet
// decoder's; see systems/treelet/decoder.hpp.
#pragma once

#include "graft/systems/template/arranger.hpp"
#include "graft/systems/template/inserter.hpp"
#include "graft/systems/template/tables.hpp"
#include "graft/systems/treelet/decoder.hpp"

namespace graft::order_template {

using treelet::Rule;

struct DecodeOptions {
  SearchOptions search{.beam = 15, .threshold = 2};
  treelet::PruningOptions pruning{.ratio = 0.002,
                                  .margin = 9,
                                  .top_k = 22,
                                  .top_by = treelet::TopBy::gain,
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

inline const treelet::detail::OrderModel* order_model(const Model& model, const DecodeOptions& options) {
  return options.order_model ? &model.tables.base.order : nullptr;
}

}  // namespace detail

class RuleSource {
 public:
  using Rule = treelet::Rule;

  RuleSource(const Model& model, const DecodeOptions& options) : model_(&model), options_(options) {}
  RuleSource(const Model&&, const DecodeOptions&) = delete;

  [[nodiscard]] bool lowercases() const { return model_->lowercases(); }

  template <DependencyTreeLike T>
  [[nodiscard]] Forest<Rule> forest(const T& input) const {
    const Tables& tables = model_->tables;
    return treelet::detail::build_forest(
        treelet::detail::read_input(input, lowercases()), tables.base, detail::order_model(*model_, options_),
        model_->language.words(), [&](treelet::detail::Workshop& shop) {
          return treelet::detail::ForestBuilder(
              shop, tables.base.treelets, options_.pruning,
              detail::TemplateArranger(shop, tables.templates, tables.base.precedence, options_.unification),
              detail::Inserter(shop, tables.insertions, options_.insertions));
        });
  }

 private:
  const Model* model_;
  DecodeOptions options_;
};

/// The model must outlive the decoder. `extra` features follow the system's own, with weight 0 unless the
/// model has one for them.
template <ListedFeature... Extra>
[[nodiscard]] auto make_decoder(const Model& model, const DecodeOptions& options = {}, Extra... extra) {
  std::vector<std::string> columns = treelet::detail::Columns::names();
  columns.insert(columns.end(), detail::column_names.begin(), detail::column_names.end());
  return Decoder(
      RuleSource(model, options),
      treelet::detail::make_features(model.language, detail::order_model(model, options),
                                     model.tables.base.context, std::move(columns), std::move(extra)...),
      model.weights, options.search);
}

/// This decoder keeps the model.
template <ListedFeature... Extra>
[[nodiscard]] auto make_decoder(Model&& model, const DecodeOptions& options = {}, Extra... extra) {
  return decoder_owning(std::move(model),
                        [&](const Model& kept) { return make_decoder(kept, options, extra...); });
}

}  // namespace graft::order_template
