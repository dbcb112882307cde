// A feature with its type hidden, for the slot of a decoder that graft::compiled holds. It takes any struct
// that a static list takes (see search/feature.hpp), in a SecondPass or a std::optional too, and the struct
// gives the same output either way.
//
// The shipped systems have three rule types: treelet::Rule for treelets and templates, transfer::Rule, and
// TableRule for the rest. A feature is compiled for each of these that its hooks accept. If it takes
// `const Rule auto&` but reads members that only some types have, name those:
// AnyFeature::of<treelet::Rule>(f).
//
// It also takes a learner (see model/feature_learner.hpp), whose feature is made when a model is opened.
#pragma once

#include <concepts>
#include <functional>
#include <memory>
#include <tuple>
#include <utility>
#include <vector>

#include "graft/dependency/rule.hpp"
#include "graft/features/table_rule.hpp"
#include "graft/handle/detail/erased_learner.hpp"
#include "graft/search/detail/erased_scorer.hpp"
#include "graft/systems/transfer/rule.hpp"

namespace graft {

/// The rule type of a system that graft ships.
template <class R>
concept ShippedRule =
    std::same_as<R, dependency::Rule> || std::same_as<R, TableRule> || std::same_as<R, transfer::Rule>;

class AnyFeature {
 public:
  template <ListedFeature F>
    requires(!std::same_as<F, AnyFeature>)
  AnyFeature(const F& feature) {
    take<>(feature);
  }

  /// Compiles the feature for these rule types alone.
  template <ShippedRule First, ShippedRule... Rest, ListedFeature F>
  [[nodiscard]] static AnyFeature of(const F& feature) {
    AnyFeature erased;
    erased.take<First, Rest...>(feature);
    return erased;
  }

  /// For graft::compiled.
  struct Scorers;
  const Scorers& scorers() const { return *scorers_; }
  /// Returns the features that this stands for in a model, each of which has scorers.
  std::vector<AnyFeature> made_for(detail::FeatureSetting& setting) const;
  /// It is null for a plain feature.
  const std::shared_ptr<const detail::ErasedLearner>& learner() const { return learner_; }

 private:
  AnyFeature() = default;

  /// Without rule types, it takes those that suit the feature.
  template <ShippedRule... R, ListedFeature F>
  void take(const F& given) {
    if constexpr (detail::NeedsModel<F>) {
      learner_ = detail::erase_learner(given);
      make_ = [given](detail::FeatureSetting& setting) {
        return std::apply(
            [](const auto&... made) { return std::vector<AnyFeature>{compiled<R...>(made)...}; },
            detail::features_for(given, setting));
      };
    } else {
      scorers_ = compiled<R...>(given).scorers_;
    }
  }

  template <ShippedRule... R, ListedFeature F>
  static AnyFeature compiled(const F& feature) {
    AnyFeature erased;
    if constexpr (sizeof...(R) == 0)
      erased.add_suitable<dependency::Rule, TableRule, transfer::Rule>(feature);
    (erased.add<R>(feature), ...);
    return erased;
  }

  template <Rule... R, ListedFeature F>
  void add_suitable(const F& feature) {
    using Inner = detail::InnerOf<F>;
    // If no type suits the feature, it is added for those that it scores, or else for all, so that the
    // compiler says what is wrong with it.
    constexpr bool suits_any = (detail::SuitsRule<Inner, R> || ...);
    constexpr bool scores_any = (Feature<Inner, R> || ...);
    const auto add_if_suitable = [&]<Rule One>() {
      if constexpr (suits_any ? detail::SuitsRule<Inner, One> : Feature<Inner, One> || !scores_any)
        add<One>(feature);
    };
    (add_if_suitable.template operator()<R>(), ...);
  }

  template <Rule R, ListedFeature F>
  void add(const F& feature) {
    keep(detail::erase_scorer<R>(detail::FeatureScorer<F>(feature)));
  }

  void keep(std::unique_ptr<detail::ErasedScorer<dependency::Rule>> scorer);
  void keep(std::unique_ptr<detail::ErasedScorer<TableRule>> scorer);
  void keep(std::unique_ptr<detail::ErasedScorer<transfer::Rule>> scorer);
  Scorers& own_scorers();

  /// Copies share them, since a decoder scores with clones.
  std::shared_ptr<Scorers> scorers_;
  /// These two take their place for a learner, or for a feature with options.
  std::shared_ptr<const detail::ErasedLearner> learner_;
  std::function<std::vector<AnyFeature>(detail::FeatureSetting&)> make_;
};

}  // namespace graft
