// Leaves features out of a list by name, at run time. One that is left out has no name and costs nothing.
//
//   const FeatureFilter keep({"lm", "direct"});
//   FeatureSet(keep(language.feature()), keep(WordCount{}), keep(RuleScores(columns)));
#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "graft/features/rule_scores.hpp"
#include "graft/search/weights.hpp"

namespace graft {

class FeatureFilter {
 public:
  /// Keeps all.
  FeatureFilter() = default;
  explicit FeatureFilter(std::initializer_list<std::string_view> names)
      : names_(names.begin(), names.end()) {}

  [[nodiscard]] bool keeps(std::string_view name) const {
    return names_.empty() || std::ranges::count(names_, name) > 0;
  }

  /// A feature goes by its first name.
  template <ListedFeature F>
  [[nodiscard]] std::optional<F> operator()(F feature) const {
    if constexpr (HasFixedNames<F>) {
      if (!keeps(F::names.front())) return std::nullopt;
    } else {
      const auto& names = feature.names();
      if (!std::ranges::empty(names) && !keeps(*std::ranges::begin(names))) return std::nullopt;
    }
    return feature;
  }
  /// Each score goes by its own.
  [[nodiscard]] RuleScores operator()(const RuleScores& scores) const {
    return names_.empty() ? scores : scores.only([&](const std::string& name) { return keeps(name); });
  }
  [[nodiscard]] NamedWeights kept_weights(NamedWeights weights) const {
    std::erase_if(weights, [&](const auto& entry) { return !keeps(entry.first); });
    return weights;
  }

 private:
  std::vector<std::string> names_;
};

}  // namespace graft
