// How a feature's members are found and called, with or without a place.
#pragma once

#include <concepts>
#include <type_traits>
#include <utility>

#include "graft/search/place.hpp"

namespace graft::detail {

/// What a hook's last argument asks for.
enum class Reads { no_such_hook, rule, own_words, place };

/// Converts to whatever a hook wants, to tell one with wrong parameters from none at all.
struct Anything {
  template <class T>
  operator T&() const;
};

// A braced argument deduces nothing, so takes_typed() never instantiates a generic hook with the wrong type.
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
#undef GRAFT_DEFINE_HOOK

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

/// `place` may be null for a hook that takes none.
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

/// Whether the feature has a public function of the hook's name, whatever it takes. A template shows itself
/// by taking one of the `Likely` first arguments.
template <class Hook, class F, class... Likely>
concept Mentions =
    Hook::template is_one_function<F> || Takes<Hook, F> || (TakesAnythingAfter<Hook, F, Likely&> || ...);

/// The parameter of a function that takes one and returns nothing.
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
