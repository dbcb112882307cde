// Which parts build the forest.
#pragma once

#include "graft/dependency/forest_of_parses.hpp"
#include "graft/dependency/source_form.hpp"
#include "graft/systems/treelet/decoder.hpp"

namespace graft::treelet {

namespace detail {

inline auto builder_maker(const Tables& tables, const DecodeOptions& options) {
  return [&](dependency::SentenceParts& parts) {
    const PruningOptions pruning =
        parts.is_rival_parse ? options.pruning.for_rival_parses() : options.pruning;
    const OrderingOptions ordering =
        parts.is_rival_parse ? options.ordering.for_rival_parses() : options.ordering;
    return dependency::ForestBuilder(parts, tables.treelets, pruning,
                                     dependency::LatticeArranger(parts, tables.precedence, ordering));
  };
}

}  // namespace detail

GRAFT_DEFINITION Forest<Rule> RuleSource::build(DependencyTree tree) const {
  return dependency::build_forest(dependency::detail::as_trained(*model_, std::move(tree)), model_->tables,
                                  detail::order_model(*model_, options_), model_->language.words(),
                                  detail::builder_maker(model_->tables, options_), model_->surface,
                                  model_->learned.find<ReorderingModel>() != nullptr);
}

GRAFT_DEFINITION Forest<Rule> RuleSource::forest(const ParseForest& input) const {
  return dependency::build_forest_of_parses(dependency::detail::as_trained(*model_, input, options_.parsing),
                                            options_.parsing, model_->tables,
                                            detail::order_model(*model_, options_), model_->language.words(),
                                            detail::builder_maker(model_->tables, options_), model_->surface,
                                            model_->learned.find<ReorderingModel>() != nullptr);
}

}  // namespace graft::treelet
