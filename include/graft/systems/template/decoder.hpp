// The dependency order-template decoder (Menezes and Quirk 2007). Its rules and its use are the treelet
// decoder's; see systems/treelet/decoder.hpp.
#pragma once

#include "graft/dependency/features.hpp"
#include "graft/dependency/options.hpp"
#include "graft/model/detail/make_decoder.hpp"
#include "graft/model/detail/shared_features.hpp"
#include "graft/parse/parse_options.hpp"
#include "graft/search/decoder.hpp"
#include "graft/systems/template/columns.hpp"
#include "graft/systems/template/options.hpp"
#include "graft/systems/template/tables.hpp"
#include "graft/tree/forest_like.hpp"

namespace graft::order_template {

using dependency::Rule;

/// All the choices of decoding.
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
  ParseOptions parsing{};

  /// The paper's search: every compatible template, source order where none is, and the order model.
  static DecodeOptions paper_preset() {
    constexpr float unlimited = std::numeric_limits<float>::infinity();
    return {{.beam = 100, .threshold = 30, .pop_limit = 5000},
            {.margin = unlimited, .top_k = 20},
            {.orders = 1000, .ratio = 0, .fallback = Fallback::source_order, .joint_margin = unlimited},
            true,
            {.enabled = false}};
  }

  void describe(SettingList& list) {
    search.describe(list);
    parsing.describe(list);
    pruning.describe(list);
    unification.describe(list);
    insertions.describe(list);
    list.toggle("order-model", order_model, "score head-relative places with the decision tree");
  }
};

namespace detail {

inline const dependency::OrderModel* order_model(const Model& model, const DecodeOptions& options) {
  if (options.order_model && model.tables.base.order.empty())
    throw UsageError("this model was trained without an order model, so order-model must be off");
  return options.order_model ? &model.tables.base.order : nullptr;
}

}  // namespace detail

/// Makes the forest of a dependency tree, or of a forest of them. The model must outlive it.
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

  /// Throws UsageError for a forest of phrase trees.
  [[nodiscard]] Forest<Rule> forest(const ParseForest& input) const;
  template <DependencyForestLike F>
    requires(!Tree<F>)
  [[nodiscard]] Forest<Rule> forest(const F& input) const {
    return forest(to_parse_forest(input));
  }

 private:
  Forest<Rule> build(DependencyTree tree) const;

  const Model* model_;
  DecodeOptions options_;
};

/// The model must outlive the decoder. `extra` features follow the system's own, with weight 0 unless the
/// model has one for them.
template <ListedFeature... Extra>
[[nodiscard]] auto make_decoder(const Model& model, const DecodeOptions& options, Extra... extra) {
  std::vector<std::string> columns = dependency::Columns::names();
  columns.insert(columns.end(), column_names.begin(), column_names.end());
  graft::detail::SharedFeatures shared(model);
  shared.score_parses(options.parsing, extra...);
  return Decoder(RuleSource(model, options),
                 dependency::make_features(dependency::features_of(model.preset()), model.language,
                                           detail::order_model(model, options), model.tables.base.context,
                                           std::move(columns), shared.surface, shared.marks, shared.script,
                                           shared.swaps, shared.parse, std::move(extra)...),
                 shared.weights, options.search);
}

/// The options may be left out, or be `{}`, for those that the model stores. A model that is a temporary is
/// kept by its decoder.
using graft::detail::make_decoder;

}  // namespace graft::order_template

template <>
struct graft::detail::DecodingOf<graft::order_template::Tables> {
  using Options = order_template::DecodeOptions;
};

#ifndef GRAFT_COMPILED
#include "graft/systems/template/detail/forest_definitions.hpp"
#endif
