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
// Each thread scores with its own copy of the feature, so members may be caches. The same arguments must
// always give the same values.
#pragma once

#include <concepts>
#include <cstddef>
#include <span>
#include <type_traits>
#include <utility>

#include "graft/core/arena.hpp"
#include "graft/core/vocabulary.hpp"
#include "graft/search/rule.hpp"

namespace graft {

/// Where a feature puts its values. In the search it only sums them, weighted; vectors are filled for output.
class FeatureValues {
 public:
  explicit FeatureValues(const double* weights, double* values = nullptr)
      : weights_(weights), values_(values) {}

  /// `index` counts the feature's own names.
  void add(std::size_t index, double value) {
    total_ += weights_[index] * value;
    if (values_ != nullptr) values_[index] += value;
  }
  double total() const { return total_; }

 private:
  const double* weights_;
  double* values_;
  double total_ = 0;
};

template <class F>
concept HasFixedNames = requires { std::tuple_size<std::remove_cv_t<decltype(F::names)>>::value; } &&
                        TokenRange<decltype(F::names)>;

template <class F>
concept HasFeatureNames = HasFixedNames<F> || requires(const F& feature) {
  { feature.names() } -> TokenRange;
};

template <class S>
concept SelfHashing = std::equality_comparable<S> && requires(const S& state) {
  { state.hash() } -> std::convertible_to<std::size_t>;
};

template <class S>
concept FeatureState = std::semiregular<S> && (SelfHashing<S> || std::has_unique_object_representations_v<S>);

template <class F, class R>
concept PreparesRules = requires(F& feature, const R& rule, Arena& arena, FeatureValues& values) {
  { feature.prepare(rule, arena, values) } -> ArenaData;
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
  using type = decltype(std::declval<F&>().prepare(std::declval<const R&>(), std::declval<Arena&>(),
                                                   std::declval<FeatureValues&>()));
};

}  // namespace detail

template <class F, class R>
concept StatelessFeature =
    !detail::HasState<F> &&
    requires(F& feature, const R& rule, FeatureValues& values) { feature.score(rule, values); };

template <class F, class R>
concept StatefulFeature =
    FeatureState<typename F::State> &&
    requires(F& feature,
             const std::conditional_t<PreparesRules<F, R>, typename detail::PreparedOf<F, R>::type, R>& rule,
             std::span<const typename F::State> tails, FeatureValues& values) {
      { feature.score(rule, tails, values) } -> std::convertible_to<typename F::State>;
    };

template <class F, class R>
concept Feature = Rule<R> && std::copy_constructible<F> && HasFeatureNames<F> &&
                  (StatelessFeature<F, R> || StatefulFeature<F, R>);

}  // namespace graft
