// Which parts build the forest.
#pragma once

#include "graft/dependency/forest_of_parses.hpp"
#include "graft/dependency/source_form.hpp"
#include "graft/systems/template/arranger.hpp"
#include "graft/systems/template/decoder.hpp"
#include "graft/systems/template/inserter.hpp"

namespace graft::order_template {

namespace detail {

inline auto builder_maker(const Tables& tables, const DecodeOptions& options) {
  return [&](dependency::SentenceParts& parts) {
    return dependency::ForestBuilder(
        parts, tables.base.treelets,
        parts.is_rival_parse ? options.pruning.for_rival_parses() : options.pruning,
        TemplateArranger(parts, tables.templates, tables.base.precedence, options.unification),
        Inserter(parts, tables.insertions, options.insertions));
  };
}

}  // namespace detail

GRAFT_DEFINITION Forest<Rule> RuleSource::build(DependencyTree tree) const {
  return dependency::build_forest(dependency::detail::as_trained(*model_, std::move(tree)),
                                  model_->tables.base, detail::order_model(*model_, options_),
                                  model_->language.words(), detail::builder_maker(model_->tables, options_),
                                  model_->surface, model_->learned.find<ReorderingModel>() != nullptr);
}

GRAFT_DEFINITION Forest<Rule> RuleSource::forest(const ParseForest& input) const {
  return dependency::build_forest_of_parses(dependency::detail::as_trained(*model_, input, options_.parsing),
                                            options_.parsing, model_->tables.base,
                                            detail::order_model(*model_, options_), model_->language.words(),
                                            detail::builder_maker(model_->tables, options_), model_->surface,
                                            model_->learned.find<ReorderingModel>() != nullptr);
}

}  // namespace graft::order_template
