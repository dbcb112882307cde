// Which parts build the forest.
#pragma once

#include "graft/systems/template/arranger.hpp"
#include "graft/systems/template/decoder.hpp"
#include "graft/systems/template/inserter.hpp"
#include "graft/tree/map_words.hpp"

namespace graft::order_template {

GRAFT_DEFINITION Forest<Rule> RuleSource::build(DependencyTree tree) const {
  const Tables& tables = model_->tables;
  return dependency::build_forest(
      lowercases() ? lowercase_words(std::move(tree)) : std::move(tree), tables.base,
      detail::order_model(*model_, options_), model_->language.words(),
      [&](dependency::SentenceParts& parts) {
        return dependency::ForestBuilder(
            parts, tables.base.treelets, options_.pruning,
            TemplateArranger(parts, tables.templates, tables.base.precedence, options_.unification),
            Inserter(parts, tables.insertions, options_.insertions));
      },
      model_->surface);
}

}  // namespace graft::order_template
