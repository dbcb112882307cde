// Stops the compiler with a sentence that says what is wrong with a feature. The lines above that sentence
// name the feature, as F.
#pragma once

#include <string>
#include <vector>

#include "graft/search/detail/feature_traits.hpp"

namespace graft::detail {

/// A begin() that returns something is a range's or a helper's, and no hook.
template <class F, class... Arguments>
concept HasVoidBegin = requires(F& feature, Arguments... arguments) {
  { feature.begin(arguments...) } -> std::same_as<void>;
};

template <class F>
constexpr bool check_listed_feature() {
  static_assert(
      std::copy_constructible<F>,
      "graft: a feature must be copyable, since each thread gets a copy; hold a large or shared part "
      "by pointer");
  static_assert(HasFeatureNames<F> || HasSparseNames<F>,
                "graft: a feature needs `static constexpr std::array names{...}`, a const names(), or a "
                "sparse_prefix");
  static_assert(HasFeatureNames<F> || !HasSparseNames<F> || !(requires { &F::names; }),
                "graft: a feature's names must be a static std::array of strings, or a const function");
  if constexpr (HasState<F>) {
    static_assert(std::semiregular<typename F::State>,
                  "graft: a feature's State must be copyable and have a default value");
    static_assert(FeatureState<typename F::State> || !std::semiregular<typename F::State>,
                  "graft: a feature's State is compared by its bytes, so it may hold no padding, floats or "
                  "containers; or give it a const == and a const hash()");
  }
  if constexpr (!Begins<F>) {
    static_assert(
        !(requires { typename BeginParameter<F>; } || HasVoidBegin<F, SourceSentence&> ||
          HasVoidBegin<F, SourceSentence&, Anything> || HasVoidBegin<F, DependencyTree&> ||
          HasVoidBegin<F, PhraseTree&> || HasVoidBegin<F, std::vector<std::string>&>),
        "graft: begin() would never be called; it takes one const reference, to SourceSentence or to "
        "one input type");
  }
  return true;
}

template <class F, class R>
constexpr void check_scoring() {
  if constexpr (!ScoresBatches<F, R>) {
    static_assert(
        !Mentions<BatchHook, F, std::vector<BatchItem<R, typename StateOf<F>::type>>>,
        "graft: score_batch() would never be called; it takes a std::span<BatchItem<Rule>>, or with a "
        "State a std::span<BatchItem<Rule, State>>");
  }
  if constexpr (HasState<F>) {
    static_assert(
        StatefulFeature<F, R>,
        "graft: a feature with a State needs `State score(const Rule&, std::span<const State> tails, "
        "FeatureValues&)` for this decoder's rule type; a place may follow, and with prepare() its "
        "result stands for the rule");
  } else {
    static_assert(StatelessFeature<F, R>,
                  "graft: a feature needs `void score(const Rule&, FeatureValues&)` for this decoder's rule "
                  "type; a place may follow. One that takes its tails' states must declare a type State");
  }
}

template <class F, class R>
constexpr void check_hooks() {
  using State = typename StateOf<F>::type;
  if constexpr (!HasState<F> || ScoresBatches<F, R>) {
    static_assert(!Mentions<PrepareHook, F, const R, R>,
                  "graft: prepare() would never be called, since it serves only score() with a State; do its "
                  "work where the rule is scored");
  } else if constexpr (!PreparesRules<F, R>) {
    static_assert(
        !Mentions<PrepareHook, F, const R, R>,
        "graft: prepare() would never be called; it takes (const Rule&, Arena&, FeatureValues&) and "
        "returns a value that needs no destructor");
  }
  if constexpr (estimate_rule_reads<F, R> == Reads::no_such_hook) {
    static_assert(!Mentions<EstimateRuleHook, F, const R, R>,
                  "graft: estimate_rule() would never be called; it takes (const Rule&, FeatureValues&)");
  }
  if constexpr (!JudgesStates<FinishHook, F>) {
    static_assert(!Mentions<FinishHook, F, State, FeatureValues>,
                  "graft: finish() would never be called; it needs a State, and takes (const State&, "
                  "FeatureValues&)");
  }
  if constexpr (!JudgesStates<EstimateHook, F>) {
    static_assert(!Mentions<EstimateHook, F, State, FeatureValues>,
                  "graft: estimate() would never be called; it needs a State, and takes (const State&, "
                  "FeatureValues&)");
  }
}

template <class F, class R>
constexpr bool check_feature() {
  if constexpr (FeatureState<typename StateOf<F>::type> || !HasState<F>) {
    check_hooks<F, R>();
    check_scoring<F, R>();
  }
  return true;
}

}  // namespace graft::detail
