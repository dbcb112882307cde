// The names of a FeatureSet's values, and which feature owns each.
#pragma once

#include <algorithm>
#include <cmath>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "graft/search/feature.hpp"

namespace graft::detail {

[[noreturn]] void throw_misuse(const FeatureSlot& slot, const char* fault);

[[noreturn]] void throw_bad_score(const FeatureSlot& slot);

class FeatureNames {
 public:
  static std::shared_ptr<FeatureNames> make();

  /// A null feature has no names.
  template <ListedFeature F>
  void add_feature(const F* feature) {
    if (feature != nullptr) {
      if constexpr (HasFixedNames<F>) {
        for (const auto& name : F::names) add_dense(name);
      } else if constexpr (HasFeatureNames<F>) {
        for (const auto& name : feature->names()) add_dense(name);
      }
      if constexpr (HasSparseNames<F>) add_prefix(feature->sparse_prefix);
    }
    close_slot();
  }

  /// Call it after the last feature.
  void require_distinct() const;

  const std::vector<FeatureSlot>& slots() const { return slots_; }
  const std::vector<std::string>& dense() const { return dense_; }
  /// The place in dense(), or no_id.
  std::uint32_t index_of(std::string_view name) const { return index_.find(name); }
  bool has_sparse() const { return !prefixes_.empty(); }
  bool is_sparse(std::string_view name) const;

  // These check weights, and throw UsageError.

  void require_dense(std::span<const double> weights) const;

  std::shared_ptr<const SparseWeights> sparse_weights(NamedWeights weights) const;

  /// Changes those that are named, or none.
  void assign(const NamedWeights& named, double* dense, std::shared_ptr<const SparseWeights>& sparse) const;

 private:
  static void require_finite(const std::string& name, double weight) {
    if (!std::isfinite(weight)) throw UsageError("the weight of '" + name + "' must be finite");
  }

  void close_slot();

  /// For a message.
  std::string listed() const;

  void add_dense(std::string_view name);

  void add_prefix(std::string_view given);

  std::vector<FeatureSlot> slots_;
  /// Of the feature being added.
  FeatureSlot open_;
  std::vector<std::string> dense_;
  Vocabulary index_;
  /// Each with its '_'.
  std::vector<std::string> prefixes_;
};

}  // namespace graft::detail

#ifndef GRAFT_COMPILED
#include "graft/search/detail/feature_names_definitions.hpp"
#endif
