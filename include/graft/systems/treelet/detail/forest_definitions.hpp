// Which parts build the forest.
#pragma once

#include "graft/dependency/forest_of_parses.hpp"
#include "graft/systems/treelet/decoder.hpp"
#include "graft/tree/map_words.hpp"

namespace graft::treelet {

namespace detail {

inline auto builder_maker(const Tables& tables, const DecodeOptions& options) {
  return [&](dependency::SentenceParts& parts) {
    return dependency::ForestBuilder(parts, tables.treelets, options.pruning,
                                     dependency::LatticeArranger(parts, tables.precedence, options.ordering));
  };
}

}  // namespace detail

GRAFT_DEFINITION Forest<Rule> RuleSource::build(DependencyTree tree) const {
  return dependency::build_forest(lowercases() ? lowercase_words(std::move(tree)) : std::move(tree),
                                  model_->tables, detail::order_model(*model_, options_),
                                  model_->language.words(), detail::builder_maker(model_->tables, options_),
                                  model_->surface);
}

GRAFT_DEFINITION Forest<Rule> RuleSource::forest(const ParseForest& input) const {
  ParseForest parses = input;
  if (lowercases()) parses.rewrite_words(lowercase);
  return dependency::build_forest_of_parses(std::move(parses), options_.parsing, model_->tables,
                                            detail::order_model(*model_, options_), model_->language.words(),
                                            detail::builder_maker(model_->tables, options_), model_->surface);
}

}  // namespace graft::treelet
