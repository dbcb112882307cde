// How a model of dependency trees changes its input before rules are matched, as it did in training.
#pragma once

#include <utility>

#include "graft/model/model.hpp"
#include "graft/parse/forest_views.hpp"
#include "graft/parse/parse_options.hpp"
#include "graft/tree/map_words.hpp"
#include "graft/tree/transform.hpp"

namespace graft::dependency::detail {

template <Storable Tables>
DependencyTree as_trained(const graft::Model<Tables>& model, DependencyTree tree) {
  if (model.lowercases()) tree = lowercase_words(std::move(tree));
  return TreeTransform::recorded_in(model.training)(std::move(tree));
}

template <Storable Tables>
ParseForest as_trained(const graft::Model<Tables>& model, ParseForest parses, const ParseOptions& options) {
  if (model.lowercases()) parses.rewrite_words(lowercase);
  return transformed(std::move(parses), TreeTransform::recorded_in(model.training), options.trees);
}

}  // namespace graft::dependency::detail
