// The dependency treelet decoder (Quirk, Menezes and Cherry 2005).
//
//   const auto model = treelet::Model::open("model");
//   const auto decoder = treelet::make_decoder(model);
//   const auto translations = decoder.translate(tree, {.size = 10});
//
// The input is any DependencyTreeLike. A word with more than 64 children throws LimitError.
#pragma once

#include "graft/features/context.hpp"
#include "graft/features/counts.hpp"
#include "graft/features/rule_scores.hpp"
#include "graft/search/decoder.hpp"
#include "graft/systems/treelet/forest_builder.hpp"
#include "graft/systems/treelet/order_feature.hpp"

namespace graft::treelet {

struct DecodeOptions {
  SearchOptions search{.beam = 50};
  PruningOptions pruning{};
  OrderingOptions ordering{};

  void describe(SettingList& list) {
    search.describe(list);
    pruning.describe(list);
    ordering.describe(list);
  }
};

namespace detail {

/// The features of the treelet and template systems. `order` is null to leave the order model out.
template <ListedFeature... Extra>
auto make_features(const TargetLanguage& language, const OrderModel* order, const ContextLexicon& context,
                   std::vector<std::string> columns, Extra... extra) {
  return FeatureSet(language.feature(), language.class_feature(), WordCount{}, OrderFeature(order),
                    RuleScores({"precedence", "inside"}),
                    ContextFeature(context, ContextFeature::Implied::scored),
                    RuleScores(std::move(columns), Columns::treelets), std::move(extra)...);
}

inline const OrderModel* order_model(const Model& model, const DecodeOptions& options) {
  return options.ordering.strategy == Ordering::monotone ? nullptr : &model.tables.order;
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
    return detail::build_forest(
        detail::read_input(input, lowercases()), model_->tables, detail::order_model(*model_, options_),
        model_->language.words(), [&](detail::Workshop& shop) {
          return detail::ForestBuilder(
              shop, model_->tables.treelets, options_.pruning,
              detail::LatticeArranger(shop, model_->tables.precedence, options_.ordering));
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
  return Decoder(RuleSource(model, options),
                 detail::make_features(model.language, detail::order_model(model, options),
                                       model.tables.context, detail::Columns::names(), std::move(extra)...),
                 model.weights, options.search);
}

/// This decoder keeps the model.
template <ListedFeature... Extra>
[[nodiscard]] auto make_decoder(Model&& model, const DecodeOptions& options = {}, Extra... extra) {
  return decoder_owning(std::move(model),
                        [&](const Model& kept) { return make_decoder(kept, options, extra...); });
}

}  // namespace graft::treelet
