// The longer functions of search/detail/feature_weights.hpp.
#pragma once

#include <cmath>

#include "graft/search/detail/feature_weights.hpp"

namespace graft::detail {

GRAFT_DEFINITION FeatureWeights::FeatureWeights(std::shared_ptr<const FeatureNames> names)
    : names_(std::move(names)), dense_(names_->dense().size()) {
  names_->require_distinct();
  set_sparse({});
}

GRAFT_DEFINITION void FeatureWeights::set_dense(std::span<const double> weights) {
  if (weights.size() != dense_.size())
    throw UsageError("there must be " + std::to_string(dense_.size()) + " weights, all finite");
  for (std::size_t i = 0; i < weights.size(); ++i) require_finite_weight(names_->dense()[i], weights[i]);
  std::copy(weights.begin(), weights.end(), dense_.begin());
}

GRAFT_DEFINITION void FeatureWeights::set_sparse(NamedWeights weights) {
  for (const auto& [name, weight] : weights) {
    if (!names_->is_sparse(name))
      throw UsageError("there is no feature '" + name + "' to weight; there are:" + names_->listed());
    require_finite_weight(name, weight);
  }
  sparse_ = std::make_shared<const SparseWeights>(std::move(weights));
}

GRAFT_DEFINITION void FeatureWeights::set_named(const NamedWeights& named) {
  NamedWeights sparse_weights = sparse_->named();
  for (const auto& [name, weight] : named) {
    require_finite_weight(name, weight);
    if (names_->index_of(name) == no_id) sparse_weights[name] = weight;
  }
  set_sparse(std::move(sparse_weights));
  for (const auto& [name, weight] : named) {
    if (const std::uint32_t index = names_->index_of(name); index != no_id) dense_[index] = weight;
  }
}

}  // namespace graft::detail
