// Which parts build the forest.
#pragma once

#include "graft/dependency/forest_builder.hpp"
#include "graft/systems/treelet/decoder.hpp"
#include "graft/tree/map_words.hpp"

namespace graft::treelet {

GRAFT_DEFINITION Forest<Rule> RuleSource::build(DependencyTree tree) const {
  return dependency::build_forest(
      lowercases() ? lowercase_words(std::move(tree)) : std::move(tree), model_->tables,
      detail::order_model(*model_, options_), model_->language.words(),
      [&](dependency::SentenceParts& parts) {
        return dependency::ForestBuilder(
            parts, model_->tables.treelets, options_.pruning,
            dependency::LatticeArranger(parts, model_->tables.precedence, options_.ordering));
      },
      model_->surface);
}

}  // namespace graft::treelet
