// The names of a FeatureSet's values, and which feature owns each.
#pragma once

#include <algorithm>
#include <string>
#include <string_view>
#include <vector>

#include "graft/search/feature.hpp"

namespace graft::detail {

class FeatureNames {
 public:
  /// A null feature has no names.
  template <ListedFeature F>
  void add_feature(const F* feature) {
    FeatureSlot slot{.offset = dense_.size()};
    if (feature != nullptr) {
      if constexpr (HasFixedNames<F>) {
        for (const auto& name : F::names) add_dense(name);
      } else if constexpr (HasFeatureNames<F>) {
        for (const auto& name : feature->names()) add_dense(name);
      }
      if constexpr (HasSparseNames<F>) slot.sparse_prefix = add_prefix(feature->sparse_prefix);
    }
    slot.size = dense_.size() - slot.offset;
    const std::string& first = slot.size > 0 ? dense_[slot.offset] : slot.sparse_prefix;
    slot.title = first.empty() ? "feature " + std::to_string(slots_.size() + 1) + " of the list"
                               : "the feature '" + first + "'";
    slots_.push_back(std::move(slot));
  }

  /// Call it after the last feature.
  void require_distinct() const {
    for (const std::string& name : dense_) {
      if (is_sparse(name)) throw UsageError("the feature name '" + name + "' starts as sparse names do");
    }
  }

  const std::vector<FeatureSlot>& slots() const { return slots_; }
  const std::vector<std::string>& dense() const { return dense_; }
  /// The place in dense(), or no_id.
  std::uint32_t index_of(std::string_view name) const { return index_.find(name); }
  bool has_sparse() const { return !prefixes_.empty(); }
  bool is_sparse(std::string_view name) const {
    return std::ranges::any_of(prefixes_,
                               [&](const std::string& prefix) { return name.starts_with(prefix); });
  }

  /// For a message.
  std::string listed() const {
    constexpr std::size_t most = 60;
    std::string text;
    for (std::size_t i = 0; i < std::min(most, dense_.size()); ++i) text += ' ' + dense_[i];
    if (dense_.size() > most) text += " ...";
    for (const std::string& prefix : prefixes_) text += ' ' + prefix + '*';
    return text;
  }

 private:
  void add_dense(std::string_view name) {
    if (name.empty() || name.find_first_of(" \t\n") != std::string_view::npos ||
        index_.add(name) != dense_.size()) {
      throw UsageError("the feature name '" + std::string(name) +
                       "' is empty, holds a space or is used twice");
    }
    dense_.emplace_back(name);
  }

  std::string add_prefix(std::string_view given) {
    std::string prefix(given);
    escape_sparse_name(prefix);
    const std::string start = prefix + '_';
    const auto overlaps = [&](const std::string& other) {
      return other.starts_with(start) || start.starts_with(other);
    };
    if (prefix.empty() || prefix != given || std::ranges::any_of(prefixes_, overlaps)) {
      throw UsageError("the sparse_prefix '" + std::string(given) +
                       "' is empty, holds a space, '|' or '%', or is another feature's too");
    }
    prefixes_.push_back(start);
    return prefix;
  }

  std::vector<FeatureSlot> slots_;
  std::vector<std::string> dense_;
  Vocabulary index_;
  /// Each with its '_'.
  std::vector<std::string> prefixes_;
};

}  // namespace graft::detail
