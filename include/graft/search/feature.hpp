// The Feature concept. A feature is a copyable struct with names for its values and a scoring function:
//
//   struct Length {
//     static constexpr std::array names{"length"};            // or names(), for names known at run time
//     void score(const MyRule& rule, FeatureValues& values) const { values.add(0, ...); }
//   };
//
// A feature that looks across rules has a State, its summary of a partial translation, and instead has
//
//     State score(const MyRule& rule, std::span<const State> tails, FeatureValues& values);
//
// Law: equal states give equal values in every context, since the search keeps only the best of them. A State
// is compared and hashed by its bytes, so it has no padding; or it brings its own == and hash(). Optional:
//
//     void finish(const State&, FeatureValues&);       values at the end of the sentence
//     void estimate(const State&, FeatureValues&);     a guess at values still to come, to guide the search
//     void estimate_rule(const MyRule&, FeatureValues&);   a guess at what score() will add, likewise
//     Prepared prepare(const MyRule&, Arena&, FeatureValues&);
//
// prepare() does the work that needs no tails, once per rule; score() then takes its result in place of the
// rule. The result may outlive the rule and its forest, so it points only into the arena or the model.
//
// Any feature may also have:
//
//     void begin(const SourceSentence&);    called before each sentence; or it takes the decoder's input type
//     const Place&, or const OwnWords&      as one more, last, argument of score, prepare or estimate_rule
//     static constexpr std::string_view sparse_prefix = "pair";    for values that are named as they fire
//     void score_batch(std::span<BatchItem<MyRule, State>>);       in place of score() and prepare()
//     bool sits_out_sentence();             without a State: it adds nothing to this sentence
//
// Each thread scores with its own copy of the feature, so members may be caches. Within a sentence the same
// arguments must always give the same values, and without begin() or a place, in every sentence. A public
// member with a hook's name that cannot be called as one stops the compiler. docs/own-features.md has
// examples.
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

/// Its names are known at compile time.
template <class F>
concept HasFixedNames = requires { std::tuple_size<std::remove_cv_t<decltype(F::names)>>::value; } &&
                        TokenRange<decltype(F::names)>;

/// It names its dense values, at compile time or at run time.
template <class F>
concept HasFeatureNames = HasFixedNames<F> || requires(const F& feature) {
  { feature.names() } -> TokenRange;
};

/// It names values as they fire.
template <class F>
concept HasSparseNames = requires(const F& feature) {
  { feature.sparse_prefix } -> std::convertible_to<std::string_view>;
};

/// A state that brings its own == and hash().
template <class S>
concept SelfHashing = std::equality_comparable<S> && requires(const S& state) {
  { state.hash() } -> std::convertible_to<std::size_t>;
};

/// A state that the search can compare and hash.
template <class S>
concept FeatureState = std::semiregular<S> && (SelfHashing<S> || std::has_unique_object_representations_v<S>);

/// It has a prepare() for these rules.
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

/// What a stateful feature's score() takes first.
template <class F, class R>
using Scored = std::conditional_t<PreparesRules<F, R>, typename PreparedOf<F, R>::type, R>;

}  // namespace detail

/// One of the things that score_batch() scores: what score() would take, and the state that it would return.
/// For a feature without a State these are rules where they apply, and otherwise hypotheses.
template <Rule R, std::semiregular State = detail::Nothing>
struct BatchItem {
  const R& rule;
  std::span<const State> tails;
  Place place;
  FeatureValues values;
  State state{};
};

/// It has a score_batch() for these rules.
template <class F, class R>
concept ScoresBatches =
    detail::Takes<detail::BatchHook, F, std::span<BatchItem<R, typename detail::StateOf<F>::type>>&>;

/// It scores a rule without its tails.
template <class F, class R>
concept StatelessFeature =
    !detail::HasState<F> &&
    (ScoresBatches<F, R> || requires(F& feature, const R& rule, FeatureValues& values) {
      detail::call_at<detail::ScoreHook>(nullptr, feature, rule, values);
    });

/// It scores a rule with its tails' states, and gives a state.
template <class F, class R>
concept StatefulFeature =
    FeatureState<typename F::State> &&
    (ScoresBatches<F, R> || requires(F& feature, const detail::Scored<F, R>& rule,
                                     std::span<const typename F::State> tails, FeatureValues& values) {
      {
        detail::call_at<detail::ScoreHook>(nullptr, feature, rule, tails, values)
      } -> std::convertible_to<typename F::State>;
    });

template <class F, class R>
concept Feature = Rule<R> && std::copy_constructible<F> && (HasFeatureNames<F> || HasSparseNames<F>) &&
                  (StatelessFeature<F, R> || StatefulFeature<F, R>);

/// What a list of features accepts: a Feature, or one in a SecondPass or a std::optional. It asks little, so
/// that the decoder can say in words what a faulty feature lacks.
template <class F>
concept ListedFeature = std::is_class_v<F>;

}  // namespace graft
