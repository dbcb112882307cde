// The Feature concept. A feature is a copyable struct that has names for its values and a scoring function:
//
//   struct Length {
//     static constexpr std::array names{"length"};            // or names(), for names known at run time
//     void score(const MyRule& rule, FeatureValues& values) const { values.add(0, ...); }
//   };
//
// The member functions that the search calls are the feature's hooks. A hook reports values by calling
// values.add(), and never by returning them.
//
// A feature that depends on more than one rule, as a language model does, declares a type State, which
// summarises a hypothesis. Its score() takes the states of the rule's tails, and returns the new state:
//
//     State score(const MyRule& rule, std::span<const State> tails, FeatureValues& values);
//
// Law: equal states give equal values in every context, because the search recombines hypotheses whose states
// are equal. A State is compared and hashed by its bytes, so it must have no padding, unless it has its own
// == and hash(). A feature with a State may also have these hooks:
//
//     void finish(const State&, FeatureValues&);
//         Adds the values that are due at the end of the sentence.
//     void estimate(const State&, FeatureValues&);
//         Estimates the values that are still to come. An estimate only guides pruning.
//     void finish_batch(std::span<StateItem<State>>);
//     void estimate_batch(std::span<StateItem<State>>);
//         Replace the two above. They get many states in one call if the feature has score_batch() too.
//     void rehearse(bool is_rehearsal);
//         Makes a second pass search twice, with true before the first run and false after it. The first
//         run's values are thrown away, so the feature can note what it is asked, and work it all out in one
//         batch.
//     Prepared prepare(const MyRule&, Arena&, FeatureValues&);
//         Does the work that needs no tails, once for each rule. score() then takes the result in place of
//         the rule. The result may outlive the rule and its forest, so it may point only into the arena or
//         the model.
//
// Any feature may have these members:
//
//     void estimate_rule(const MyRule&, FeatureValues&);
//         Estimates what score() will add, which helps to rank the rules before their tails are known.
//     void prefetch_rule(const MyRule&);
//         May be called for all the rules of a bundle before any is scored, to start fetching their data.
//     void begin(const SourceSentence&);
//         Is called before each sentence. It may take the decoder's own input type instead.
//     void score_batch(std::span<BatchItem<MyRule, State>>);
//         Scores many items in one call, and replaces score() and prepare().
//     static constexpr std::string_view sparse_prefix = "pair";
//         Lets the feature add sparse values, which it names as they fire.
//
// A feature without a State may have `bool sits_out_sentence()`. If that returns true after begin(), the
// feature is not called for the sentence.
//
// A feature that reads the input may have `static constexpr bool refines_ranking = true`, if it seldom lifts
// a rule from far down its bundle to the top. Adaptive pruning then asks it only about the rules near those
// it pops.
//
// To read the input, score(), prepare() and estimate_rule() may take one more argument, of type
// `const Place&` or `const OwnWords&` (see search/place.hpp).
//
// Each thread scores with its own copy of the feature, so its members may be caches. Within a sentence, the
// same arguments must always give the same values. If the feature has no begin() and takes no place, that
// must hold across sentences too. A public member that has a hook's name but cannot be called as that hook is
// a compile error, and a hook that returns a score gets a warning. docs/own-features.md has examples.
#pragma once

#include <concepts>
#include <cstddef>
#include <span>
#include <string_view>
#include <type_traits>
#include <utility>

#include "graft/core/arena.hpp"
#include "graft/core/vocabulary.hpp"
#include "graft/search/detail/hooks.hpp"
#include "graft/search/feature_values.hpp"
#include "graft/search/place.hpp"
#include "graft/search/rule.hpp"

namespace graft {

/// A feature whose names are known at compile time.
template <class F>
concept HasFixedNames = requires { std::tuple_size<std::remove_cv_t<decltype(F::names)>>::value; } &&
                        TokenRange<decltype(F::names)>;

/// A feature that names its dense values, at compile time or at run time.
template <class F>
concept HasFeatureNames = HasFixedNames<F> || requires(const F& feature) {
  { feature.names() } -> TokenRange;
};

/// A feature with sparse values, which it names as they fire.
template <class F>
concept HasSparseNames = requires(const F& feature) {
  { feature.sparse_prefix } -> std::convertible_to<std::string_view>;
};

/// A state that has its own == and hash().
template <class S>
concept SelfHashing = std::equality_comparable<S> && requires(const S& state) {
  { state.hash() } -> std::convertible_to<std::size_t>;
};

/// A state that the search can compare and hash.
template <class S>
concept FeatureState = std::semiregular<S> && (SelfHashing<S> || std::has_unique_object_representations_v<S>);

/// A feature that has a prepare() for rules of type R.
template <class F, class R>
concept PreparesRules = requires(F& feature, const R& rule, Arena& arena, FeatureValues& values) {
  { detail::call_at<detail::PrepareHook>(nullptr, feature, rule, arena, values) } -> ArenaData;
};

namespace detail {

struct Nothing {};

template <class F>
concept HasState = requires { typename F::State; };

template <class F>
struct StateOf {
  using type = Nothing;
};
template <HasState F>
struct StateOf<F> {
  using type = typename F::State;
};

template <class F, class R>
struct PreparedOf {
  using type = Nothing;
};
template <class F, class R>
  requires PreparesRules<F, R>
struct PreparedOf<F, R> {
  using type = decltype(call_at<PrepareHook>(nullptr, std::declval<F&>(), std::declval<const R&>(),
                                             std::declval<Arena&>(), std::declval<FeatureValues&>()));
};

/// The type of the first argument of a stateful feature's score(): the result of prepare(), or else the rule.
template <class F, class R>
using Scored = std::conditional_t<PreparesRules<F, R>, typename PreparedOf<F, R>::type, R>;

}  // namespace detail

/// One item for score_batch(). It holds the arguments that score() would take, and the hook sets `state` to
/// the state that score() would return. An item is a hypothesis if the feature has a State, and otherwise a
/// rule at one place in the input.
///
/// R is a Rule and State is a FeatureState, but they are checked only when the feature is used. A feature
/// names this type while its own class is incomplete, and a nested class does not yet satisfy those concepts
/// there if it has default member initialisers or deduced return types.
template <class R, class State = detail::Nothing>
struct BatchItem {
  const R& rule;
  std::span<const State> tails;
  Place place;
  FeatureValues values;
  State state{};
};

/// One item for finish_batch() or estimate_batch(). As for BatchItem, State is checked only later.
template <class State>
struct StateItem {
  const State& state;
  FeatureValues values;
};

/// A feature that has a score_batch() for rules of type R.
template <class F, class R>
concept ScoresBatches =
    detail::Takes<detail::BatchHook, F, std::span<BatchItem<R, typename detail::StateOf<F>::type>>&>;

/// A feature that scores a rule without knowing its tails.
template <class F, class R>
concept StatelessFeature =
    !detail::HasState<F> &&
    (ScoresBatches<F, R> || requires(F& feature, const R& rule, FeatureValues& values) {
      detail::call_at<detail::ScoreHook>(nullptr, feature, rule, values);
    });

/// A feature that scores a rule together with the states of its tails, and returns a new state.
template <class F, class R>
concept StatefulFeature =
    FeatureState<typename F::State> &&
    (ScoresBatches<F, R> || requires(F& feature, const detail::Scored<F, R>& rule,
                                     std::span<const typename F::State> tails, FeatureValues& values) {
      {
        detail::call_at<detail::ScoreHook>(nullptr, feature, rule, tails, values)
      } -> std::convertible_to<typename F::State>;
    });

/// A feature, with or without a State, for rules of type R.
template <class F, class R>
concept Feature = Rule<R> && std::copy_constructible<F> && (HasFeatureNames<F> || HasSparseNames<F>) &&
                  (StatelessFeature<F, R> || StatefulFeature<F, R>);

/// A member of a list of features: a Feature, which may be wrapped in a SecondPass or a std::optional. The
/// concept accepts any class, so that the decoder can explain in a sentence what a faulty feature lacks.
template <class F>
concept ListedFeature = std::is_class_v<F>;

}  // namespace graft
