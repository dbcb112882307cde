// What an AnyFeature holds, and how a decoder's slot is filled from that.
#pragma once

#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <tuple>

#include "graft/handle/any_feature.hpp"
#include "graft/search/detail/feature_slot.hpp"

namespace graft {

struct AnyFeature::Scorers {
  template <ShippedRule R>
  using For = std::unique_ptr<detail::ErasedScorer<R>>;

  /// Null for a rule type that the feature does not take.
  std::tuple<For<dependency::Rule>, For<TableRule>, For<transfer::Rule>> by_rule;

  /// The feature's names, each after a space.
  std::string listed_names() const;
};

namespace detail {

template <ShippedRule R>
inline constexpr std::string_view rule_name = std::same_as<R, TableRule>        ? "graft::TableRule"
                                              : std::same_as<R, transfer::Rule> ? "graft::transfer::Rule"
                                                                                : "graft::treelet::Rule";

template <ShippedRule R>
void fill_slot(std::span<const AnyFeature> features, std::string_view system, FeatureSlot<R>& slot) {
  for (const AnyFeature& feature : features) {
    const auto& scorer = std::get<AnyFeature::Scorers::For<R>>(feature.scorers().by_rule);
    if (!scorer) {
      throw UsageError("the feature with the names" + feature.scorers().listed_names() +
                       " cannot score the rules of the " + std::string(system) +
                       " system; its hooks must take a " + std::string(rule_name<R>) +
                       ", or any `const graft::Rule auto&`");
    }
    slot.add(scorer->clone());
  }
}

/// It stands for a slot in a SystemDecoder's list, since the slot can be filled only when the model is open.
template <ShippedRule R>
struct ErasedFeatures {
  std::span<const AnyFeature> given;
  std::string_view system;

  std::tuple<FeatureSlot<R>> features_made_for(FeatureSetting& setting) const {
    FeatureSlot<R> slot;
    for (const AnyFeature& feature : given) fill_slot<R>(feature.made_for(setting), system, slot);
    return slot;
  }
};

}  // namespace detail

}  // namespace graft
