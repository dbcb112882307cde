// The dependency treelet decoder (Quirk, Menezes and Cherry 2005).
//
//   const auto model = treelet::Model::open("model");
//   const auto decoder = treelet::make_decoder(model);
//   const auto translations = decoder.translate(tree, {.size = 10});
//
// The input is any DependencyTreeLike, or a forest of such trees. A word with more than 64 children throws
// LimitError.
#pragma once

#include "graft/dependency/features.hpp"
#include "graft/dependency/options.hpp"
#include "graft/dependency/tables.hpp"
#include "graft/model/detail/make_decoder.hpp"
#include "graft/model/detail/shared_features.hpp"
#include "graft/parse/parse_options.hpp"
#include "graft/search/decoder.hpp"
#include "graft/tree/forest_like.hpp"

namespace graft::treelet {

/// All the choices of decoding.
struct DecodeOptions {
  SearchOptions search{.beam = 50};
  PruningOptions pruning{};
  OrderingOptions ordering{};
  ParseOptions parsing{};

  /// The paper's defaults: 20-best lists of variable size, ten pairs at a node, and every ordering.
  static DecodeOptions paper_preset() {
    return {{.beam = 20, .variable_beam = true},
            {.margin = std::numeric_limits<float>::infinity(), .top_k = 10},
            {.guide = OrderGuide::order_model}};
  }

  void describe(SettingList& list) {
    search.describe(list);
    parsing.describe(list);
    pruning.describe(list);
    ordering.describe(list);
  }
};

namespace detail {

inline const dependency::OrderModel* order_model(const Model& model, const DecodeOptions& options) {
  return options.ordering.strategy == Ordering::monotone || model.tables.order.empty() ? nullptr
                                                                                       : &model.tables.order;
}

}  // namespace detail

/// Makes the forest of a dependency tree, or of a forest of them. The model must outlive it.
class RuleSource {
 public:
  using Rule = treelet::Rule;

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
  graft::detail::SharedFeatures shared(model);
  shared.score_parses(options.parsing, extra...);
  return Decoder(RuleSource(model, options),
                 dependency::make_features(dependency::features_of(model.preset()), model.language,
                                           detail::order_model(model, options), model.tables.context,
                                           dependency::Columns::names(), shared.surface, shared.marks,
                                           shared.script, shared.swaps, shared.parse, std::move(extra)...),
                 shared.weights, options.search);
}

/// The options may be left out, or be `{}`, for those that the model stores. A model that is a temporary is
/// kept by its decoder.
using graft::detail::make_decoder;

}  // namespace graft::treelet

template <>
struct graft::detail::DecodingOf<graft::treelet::Tables> {
  using Options = treelet::DecodeOptions;
};

#ifndef GRAFT_COMPILED
#include "graft/systems/treelet/detail/forest_definitions.hpp"
#endif
