// What a FeatureSet knows at compile time about each member of its list.
#pragma once

#include <algorithm>
#include <array>
#include <cstring>
#include <optional>
#include <span>
#include <string_view>

#include "graft/core/hash.hpp"
#include "graft/search/second_pass.hpp"

namespace graft::detail {

/// A feature that does nothing. It takes the place of a feature that only a later pass scores.
struct Absent {
  static constexpr std::array<std::string_view, 0> names{};
  template <Rule R>
  static void score(const R& /*rule*/, FeatureValues& /*values*/) {}
};

/// Unwraps a member of a feature list, which may be in a SecondPass or a std::optional. `Inner` is the type
/// of the feature itself, and `Now` is the type that the current pass scores. `waits` is true if the feature
/// belongs to a later pass, and next() then returns the member for the next pass's list. get() returns a
/// pointer to the feature, or null for an empty optional.
template <class S>
struct Listing {
  using Inner = S;
  using Now = S;
  static constexpr bool waits = false;

  static S* get(S& listed) { return &listed; }
};

template <class F>
struct Listing<SecondPass<F>> {
  using Inner = typename Listing<F>::Inner;
  using Now = Absent;
  static constexpr bool waits = true;

  static Inner* get(SecondPass<F>& listed) { return Listing<F>::get(listed.feature); }
  static F next(const SecondPass<F>& listed) { return listed.feature; }
  static const SearchOptions& options(const SecondPass<F>& listed) { return listed.options; }
};

template <class F>
struct Listing<std::optional<F>> {
  using Inner = typename Listing<F>::Inner;
  using Now = typename Listing<F>::Now;
  static constexpr bool waits = Listing<F>::waits;

  static Inner* get(std::optional<F>& listed) { return listed ? Listing<F>::get(*listed) : nullptr; }
  static auto next(const std::optional<F>& listed) {
    using Next = std::optional<decltype(Listing<F>::next(*listed))>;
    return listed ? Next(Listing<F>::next(*listed)) : Next();
  }
  static const SearchOptions& options(const std::optional<F>& listed) { return Listing<F>::options(*listed); }
};

template <class S>
using InnerOf = typename Listing<S>::Inner;
template <class S>
using NowOf = typename Listing<S>::Now;

template <class F, class R>
inline constexpr Reads prepare_reads = reads<PrepareHook, F, const R&, Arena&, FeatureValues&>();
template <class F, class R>
inline constexpr Reads estimate_rule_reads = reads<EstimateRuleHook, F, const R&, FeatureValues&>();

template <class F, class R>
constexpr Reads score_reads() {
  if constexpr (ScoresBatches<F, R>) {
    return Reads::place;
  } else if constexpr (HasState<F>) {
    return reads<ScoreHook, F, const Scored<F, R>&, const std::span<const typename F::State>&,
                 FeatureValues&>();
  } else {
    return reads<ScoreHook, F, const R&, FeatureValues&>();
  }
}

/// Says what the feature reads when the search ranks a bundle's rules, before their tails are known. Scores
/// that depend on the rule alone can be cached from one sentence to the next.
template <class F, class R>
constexpr Reads ranking_reads() {
  const Reads own = HasState<F> ? prepare_reads<F, R> : score_reads<F, R>();
  const Reads most = std::max(own, estimate_rule_reads<F, R>);
  return most == Reads::no_such_hook ? Reads::rule
                                     : std::max(most, Begins<F> ? Reads::own_words : Reads::rule);
}

template <class F, class R>
inline constexpr bool reads_input = Begins<F> || ranking_reads<F, R>() > Reads::rule ||
                                    score_reads<F, R>() > Reads::rule;

/// The feature has the hook finish() or estimate(). One that takes a non-const state is given a copy.
template <class Hook, class F>
concept JudgesStates = Takes<Hook, F, const typename StateOf<F>::type&, FeatureValues&> ||
                       Takes<Hook, F, typename StateOf<F>::type&, FeatureValues&>;

/// The feature has finish_batch() or estimate_batch(), as FinishHook or EstimateHook selects.
template <class Hook, class F>
concept JudgesBatches = HasState<F> && Takes<BatchFormOf<Hook>, F, std::span<StateItem<typename F::State>>&>;

template <class Hook, class F, std::semiregular State>
void judge_state([[maybe_unused]] F& feature, [[maybe_unused]] const State& state,
                 [[maybe_unused]] FeatureValues& values) {
  if constexpr (Takes<Hook, F, const State&, FeatureValues&>) {
    Hook::call(feature, state, values);
  } else if constexpr (JudgesStates<Hook, F>) {
    State copy = state;
    Hook::call(feature, copy, values);
  }
}

/// A temporary array for the states of a rule's tails. A copy of it starts empty. It is not a std::vector,
/// because a State may be bool, and a std::vector<bool> cannot be viewed as a span.
template <class S>
class StateBuffer {
 public:
  StateBuffer() = default;
  StateBuffer(const StateBuffer& /*other*/) noexcept {}
  // NOLINTNEXTLINE(bugprone-unhandled-self-assignment): it copies nothing.
  StateBuffer& operator=(const StateBuffer& /*other*/) noexcept { return *this; }
  ~StateBuffer() { delete[] states_; }

  [[gnu::always_inline]] S* room_for(std::size_t count) {
    if (count > size_) [[unlikely]] {
      grow(count);
    }
    return states_;
  }

 private:
  [[gnu::noinline]] void grow(std::size_t count) {
    delete[] std::exchange(states_, new S[count]);
    size_ = count;
  }

  S* states_ = nullptr;
  std::size_t size_ = 0;
};

/// Returns a hash whose bits the caller must still mix. Different states may have the same hash, so only
/// same_state() can say that two are equal.
template <std::semiregular S>
std::uint64_t hash_state(const S& state) {
  if constexpr (SelfHashing<S>) {
    return state.hash();
  } else if constexpr (std::is_empty_v<S>) {
    return 0;
  } else if constexpr (sizeof state <= sizeof(std::uint64_t)) {
    std::uint64_t bits = 0;
    std::memcpy(&bits, &state, sizeof state);
    return bits;
  } else {
    return hash_bytes(&state, sizeof state);
  }
}

template <std::semiregular S>
bool same_state(const S& first, const S& second) {
  if constexpr (SelfHashing<S>) {
    return first == second;
  } else if constexpr (std::is_empty_v<S>) {
    return true;
  } else {
    return std::memcmp(&first, &second, sizeof first) == 0;
  }
}

}  // namespace graft::detail
