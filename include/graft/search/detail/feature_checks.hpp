// Compile-time checks of a feature. Each mistake gets an error or a warning that starts with "graft:" and
// says what is wrong. The compiler's notes around that message name the feature, as the template argument F.
#pragma once

#include <string>
#include <vector>

#include "graft/search/detail/feature_traits.hpp"
#include "graft/search/detail/hook_warnings.hpp"

namespace graft::detail {

/// A begin() that returns a value may be that of a range, so only a void one must be callable as a hook.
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
    constexpr bool looks_semiregular =
        std::copyable<typename F::State> && requires { new typename F::State; };
    static_assert(looks_semiregular, "graft: a feature's State must be copyable and have a default value");
    // The standard library remembers its first answer about a type, even one given inside an unfinished
    // class.
    static_assert(std::semiregular<typename F::State> || !looks_semiregular,
                  "graft: define this State outside its feature; a member such as std::optional<State> made "
                  "the compiler test it before its default member initialisers were known");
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

/// The search calls prepare() only for a feature that has a State and scores one hypothesis at a time.
template <class F, class R>
concept TakesPrepare = HasState<F> && !ScoresBatches<F, R>;

// Each of the next four concepts holds if the feature has the hook in a form that the search can call, or has
// no member of that name.

template <class F, class R>
concept SoundPrepare = (TakesPrepare<F, R> && PreparesRules<F, R>) || !Mentions<PrepareHook, F, const R, R>;
template <class F, class R>
concept SoundEstimateRule =
    estimate_rule_reads<F, R> != Reads::no_such_hook || !Mentions<EstimateRuleHook, F, const R, R>;
template <class F, class R>
concept SoundBatch =
    ScoresBatches<F, R> || !Mentions<BatchHook, F, std::vector<BatchItem<R, typename StateOf<F>::type>>>;
template <class Hook, class F>
concept SoundJudge = JudgesStates<Hook, F> || !Mentions<Hook, F, typename StateOf<F>::type, FeatureValues>;
/// A feature of an earlier release may have a helper of such a name beside the hook for one state.
template <class Hook, class F>
concept SoundBatchJudge =
    JudgesBatches<Hook, F> || JudgesStates<Hook, F> || !HasState<F> || !Mentions<BatchFormOf<Hook>, F>;

/// The feature scores this rule type, and every hook of it that takes a rule takes this type.
template <class F, class R>
concept SuitsRule = Feature<F, R> && SoundPrepare<F, R> && SoundEstimateRule<F, R> && SoundBatch<F, R>;

template <class F, class R>
constexpr void check_scoring() {
  static_assert(
      SoundBatch<F, R>,
      "graft: score_batch() would never be called; it takes a std::span<BatchItem<Rule>>, or with a "
      "State a std::span<BatchItem<Rule, State>>");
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
  static_assert(SoundPrepare<F, R> || TakesPrepare<F, R>,
                "graft: prepare() would never be called, since it serves only score() with a State; do its "
                "work where the rule is scored");
  static_assert(SoundPrepare<F, R> || !TakesPrepare<F, R>,
                "graft: prepare() would never be called; it takes (const Rule&, Arena&, FeatureValues&) and "
                "returns a value that needs no destructor");
  static_assert(SoundEstimateRule<F, R>,
                "graft: estimate_rule() would never be called; it takes (const Rule&, FeatureValues&)");
  static_assert(SoundJudge<FinishHook, F>,
                "graft: finish() would never be called; it needs a State, and takes (const State&, "
                "FeatureValues&)");
  static_assert(SoundJudge<EstimateHook, F>,
                "graft: estimate() would never be called; it needs a State, and takes (const State&, "
                "FeatureValues&)");
  static_assert(SoundBatchJudge<FinishHook, F> && SoundBatchJudge<EstimateHook, F>,
                "graft: finish_batch() or estimate_batch() would never be called; each takes a "
                "std::span<StateItem<State>>");
}

template <class T>
concept FloatingResult = std::floating_point<std::remove_cvref_t<T>>;

/// The search can call the hook with these arguments, and the hook returns something.
template <class Hook, class F, class... Arguments>
concept ReturnsValue =
    !std::is_void_v<decltype(Hook::call(std::declval<F&>(), std::declval<Arguments>()...))>;

template <class F, class... Arguments>
concept HasFloatingBegin = requires(F& feature, Arguments... arguments) {
  { feature.begin(arguments...) } -> FloatingResult;
};

/// The first parameter of score() is declared with a type that holds a floating-point number. A braced
/// argument can neither be narrowed to an integer nor be passed to an `auto` parameter.
template <class F, class... Where>
concept ScoresNumbers = requires(
    F& feature, const float& prepared, const std::span<const typename F::State>& tails, FeatureValues& values,
    const Where&... place) { feature.score({prepared}, tails, values, place...); };

/// The type that a hook returns when call_at() calls it, with a place if it takes one.
template <class Hook, class F, class... Arguments>
using ResultAt = decltype(call_at<Hook>(nullptr, std::declval<F&>(), std::declval<Arguments>()...));

/// Warns if finish() or estimate() returns something.
template <class Hook, class F>
constexpr void check_result_for_state() {
  using State = typename F::State;
  using Argument = std::conditional_t<Takes<Hook, F, const State&, FeatureValues&>, const State&, State&>;
  if constexpr (ReturnsValue<Hook, F, Argument, FeatureValues&>) warn_about_result<Hook, F>();
}

// Only the values that a hook adds to its FeatureValues count, so a score that it returns would be lost. The
// next two functions warn about any result that the search ignores, and about a floating-point result where
// the search expects something else.

template <class F>
constexpr void check_results_without_rule() {
  if constexpr (BeginsWithSentence<F>) {
    if constexpr (ReturnsValue<BeginHook, F, const SourceSentence&>) warn_about_result<BeginHook, F>();
  } else if constexpr (!Begins<F>) {
    if constexpr (HasFloatingBegin<F> || HasFloatingBegin<F, Anything>) warn_about_result<UncalledBegin, F>();
  }
  if constexpr (HasState<F>) {
    check_result_for_state<FinishHook, F>();
    check_result_for_state<EstimateHook, F>();
  } else if constexpr (requires(F& feature) {
                         { feature.sits_out_sentence() } -> FloatingResult;
                       }) {
    warn_about_result<SitsOutHook, F>();
  }
}

template <class F, class R>
constexpr void check_results_with_rule() {
  using State = typename StateOf<F>::type;
  if constexpr (ScoresBatches<F, R>) {
    if constexpr (ReturnsValue<BatchHook, F, std::span<BatchItem<R, State>>&>)
      warn_about_result<BatchHook, F>();
  } else if constexpr (StatelessFeature<F, R>) {
    if constexpr (!std::is_void_v<ResultAt<ScoreHook, F, const R&, FeatureValues&>>)
      warn_about_result<ScoreHook, F>();
  } else if constexpr (StatefulFeature<F, R>) {
    if constexpr (FloatingResult<
                      ResultAt<ScoreHook, F, const Scored<F, R>&, std::span<const State>&, FeatureValues&>>)
      warn_about_result<StatefulScoreHook, F>();
    if constexpr (FloatingResult<Scored<F, R>>) {
      if constexpr (!ScoresNumbers<F> && !ScoresNumbers<F, Place>) warn_about_result<PrepareHook, F>();
    }
  }
  if constexpr (estimate_rule_reads<F, R> != Reads::no_such_hook) {
    if constexpr (!std::is_void_v<ResultAt<EstimateRuleHook, F, const R&, FeatureValues&>>)
      warn_about_result<EstimateRuleHook, F>();
  }
}

template <class F, class R>
constexpr bool check_feature() {
  if constexpr (FeatureState<typename StateOf<F>::type> || !HasState<F>) {
    check_hooks<F, R>();
    check_scoring<F, R>();
    check_results_without_rule<F>();
    check_results_with_rule<F, R>();
  }
  return true;
}

}  // namespace graft::detail
