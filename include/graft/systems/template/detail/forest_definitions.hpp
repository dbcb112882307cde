// Which parts build the forest.
#pragma once

#include "graft/dependency/forest_of_parses.hpp"
#include "graft/systems/template/arranger.hpp"
#include "graft/systems/template/decoder.hpp"
#include "graft/systems/template/inserter.hpp"
#include "graft/tree/map_words.hpp"

namespace graft::order_template {

namespace detail {

inline auto builder_maker(const Tables& tables, const DecodeOptions& options) {
  return [&](dependency::SentenceParts& parts) {
    return dependency::ForestBuilder(
        parts, tables.base.treelets, options.pruning,
        TemplateArranger(parts, tables.templates, tables.base.precedence, options.unification),
        Inserter(parts, tables.insertions, options.insertions));
  };
}

}  // namespace detail

GRAFT_DEFINITION Forest<Rule> RuleSource::build(DependencyTree tree) const {
  return dependency::build_forest(lowercases() ? lowercase_words(std::move(tree)) : std::move(tree),
                                  model_->tables.base, detail::order_model(*model_, options_),
                                  model_->language.words(), detail::builder_maker(model_->tables, options_),
                                  model_->surface);
}

GRAFT_DEFINITION Forest<Rule> RuleSource::forest(const ParseForest& input) const {
  ParseForest parses = input;
  if (lowercases()) parses.rewrite_words(lowercase);
  return dependency::build_forest_of_parses(std::move(parses), options_.parsing, model_->tables.base,
                                            detail::order_model(*model_, options_), model_->language.words(),
                                            detail::builder_maker(model_->tables, options_), model_->surface);
}

}  // namespace graft::order_template
