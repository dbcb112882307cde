// Finds and calls a feature's hooks, which are the member functions that the search calls, such as score().
// Some hooks may take one more argument, which says where in the input the rule applies.
#pragma once

#include <concepts>
#include <type_traits>
#include <utility>

#include "graft/search/place.hpp"

namespace graft::detail {

/// What the result of a hook can depend on, as its last parameter shows: the rule alone, the input words that
/// the rule translates too, or the rule's whole Place. Each enumerator allows more than the one before it.
enum class Reads { no_such_hook, rule, own_words, place };

/// An argument that converts to any parameter type. It tells a hook with wrong parameters from an absent one.
struct Anything {
  template <class T>
  operator T&() const;
};

// Defines a type that stands for one hook. Its takes_typed says whether the hook's last parameter is declared
// with a type that accepts `Last`. No template argument is deduced from a braced argument, so this test never
// instantiates a generic hook with the wrong type.
#define GRAFT_DEFINE_HOOK(Hook, member)                                                              \
  struct Hook {                                                                                      \
    template <class F, class... Arguments>                                                           \
    [[gnu::always_inline]] static auto call(F& feature, Arguments&&... arguments)                    \
        -> decltype(feature.member(std::forward<Arguments>(arguments)...)) {                         \
      return feature.member(std::forward<Arguments>(arguments)...);                                  \
    }                                                                                                \
    template <class F, class Last, class... Arguments>                                               \
    static constexpr bool takes_typed = requires(F& feature, const Last& last, Arguments... first) { \
      feature.member(std::forward<Arguments>(first)..., {last});                                     \
    };                                                                                               \
    template <class F>                                                                               \
    static constexpr bool is_one_function =                                                          \
        requires { requires is_function_address<decltype(&F::member)>; };                            \
  }

template <class P>
inline constexpr bool is_function_address =
    std::is_member_function_pointer_v<P> || std::is_function_v<std::remove_pointer_t<P>>;

GRAFT_DEFINE_HOOK(BeginHook, begin);
GRAFT_DEFINE_HOOK(ScoreHook, score);
GRAFT_DEFINE_HOOK(BatchHook, score_batch);
GRAFT_DEFINE_HOOK(PrepareHook, prepare);
GRAFT_DEFINE_HOOK(EstimateRuleHook, estimate_rule);
GRAFT_DEFINE_HOOK(EstimateHook, estimate);
GRAFT_DEFINE_HOOK(FinishHook, finish);
GRAFT_DEFINE_HOOK(EstimateBatchHook, estimate_batch);
GRAFT_DEFINE_HOOK(FinishBatchHook, finish_batch);
#undef GRAFT_DEFINE_HOOK

/// The form of FinishHook or EstimateHook that takes many states.
template <class Hook>
using BatchFormOf = std::conditional_t<std::same_as<Hook, FinishHook>, FinishBatchHook, EstimateBatchHook>;

template <class Hook, class F, class... Arguments>
concept Takes = requires(F& feature, Arguments... arguments) {
  Hook::call(feature, std::forward<Arguments>(arguments)...);
};

template <class Hook, class F, class... Arguments>
constexpr Reads reads() {
  if constexpr (Hook::template takes_typed<F, Place, Arguments...>) {
    return Hook::template takes_typed<F, OwnWords, Arguments...> ? Reads::own_words : Reads::place;
  } else if constexpr (Takes<Hook, F, Arguments...>) {
    return Reads::rule;
  } else if constexpr (Takes<Hook, F, Arguments..., const Place&>) {
    return Reads::place;
  } else {
    return Reads::no_such_hook;
  }
}

/// Calls the hook, and passes `*place` as the last argument if the hook takes one. Otherwise `place` may be
/// null.
template <class Hook, class F, class... Arguments>
  requires(reads<Hook, F, Arguments && ...>() != Reads::no_such_hook)
[[gnu::always_inline]] inline decltype(auto) call_at([[maybe_unused]] const Place* place, F& feature,
                                                     Arguments&&... arguments) {
  if constexpr (reads<Hook, F, Arguments&&...>() == Reads::rule) {
    return Hook::call(feature, std::forward<Arguments>(arguments)...);
  } else {
    return Hook::call(feature, std::forward<Arguments>(arguments)..., *place);
  }
}

template <class Hook, class F, class... First>
concept TakesAnythingAfter =
    Takes<Hook, F, First...> || Takes<Hook, F, First..., Anything> ||
    Takes<Hook, F, First..., Anything, Anything> || Takes<Hook, F, First..., Anything, Anything, Anything>;

/// The feature has a public function with the hook's name, whatever its parameters. A function template or an
/// overloaded function is found only if it takes no argument, or one of the `Likely` types as its first.
template <class Hook, class F, class... Likely>
concept Mentions =
    Hook::template is_one_function<F> || Takes<Hook, F> || (TakesAnythingAfter<Hook, F, Likely&> || ...);

/// Deduces the parameter type of a void function that has one parameter.
template <class F, class Input>
std::type_identity<Input> parameter_of(void (F::*)(Input));
template <class F, class Input>
std::type_identity<Input> parameter_of(void (F::*)(Input) const);
template <class Input>
std::type_identity<Input> parameter_of(void (*)(Input));

template <class F>
using BeginParameter = std::remove_cvref_t<typename decltype(parameter_of(&F::begin))::type>;

template <class F>
concept BeginsWithSentence = Takes<BeginHook, F, const SourceSentence&>;
template <class F>
concept BeginsWithOwnInput = !BeginsWithSentence<F> && Takes<BeginHook, F, const BeginParameter<F>&>;
template <class F, class Input>
concept BeginsWith = BeginsWithOwnInput<F> && std::same_as<BeginParameter<F>, Input>;
template <class F>
concept BeginsWithNothing = !BeginsWithSentence<F> && requires(F& feature) {
  { feature.begin() } -> std::same_as<void>;
};
template <class F>
concept Begins = BeginsWithSentence<F> || BeginsWithOwnInput<F> || BeginsWithNothing<F>;

}  // namespace graft::detail
