// The steps of scoring, which a FeatureSet inherits and which a search of your own calls. Each step calls the
// features of one pass in the order of their list, and leaves out those that wait for a later pass.
//
// A step returns the weighted sum of the values that the features add, or minus infinity if one refuses.
// Unless `out` is null, it also adds the values themselves there, in the order of names(). If any feature
// reads the input, a sentence must start with begin(), each rule needs prepare_at() after prepare(), and
// apply() needs the rule's place. AnyFeatureSet is the concept of the types that have these steps.
#pragma once

#include <algorithm>
#include <bit>
#include <optional>
#include <span>
#include <tuple>
#include <utility>

#include "graft/core/hash.hpp"
#include "graft/search/detail/feature_scorer.hpp"

namespace graft::detail {

template <class Indices, class... Scorers>
class ScoringSteps;

template <class... Scorers>
using StepsOf = ScoringSteps<std::index_sequence_for<Scorers...>, Scorers...>;

template <class... Scorers>
StepsOf<Scorers...> steps_of(std::tuple<Scorers...> scorers, const FeatureWeights& weights) {
  return {std::move(scorers), weights};
}

template <std::size_t... I, class... Scorers>
class ScoringSteps<std::index_sequence<I...>, Scorers...> {
 public:
  using State = std::tuple<typename Scorers::State...>;
  template <Rule R>
  using Prepared = std::tuple<typename Scorers::template Prepared<R>...>;
  template <class R>
  static constexpr bool scores = (Scorers::template scores<R> && ...);

  /// Gives the features their names, with weights of 0.
  explicit ScoringSteps(std::tuple<Scorers...> scorers)
      : scorers_(std::move(scorers)), weights_(add_names()) {}
  /// This is for features that already have their names among these weights.
  ScoringSteps(std::tuple<Scorers...> scorers, FeatureWeights weights)
      : scorers_(std::move(scorers)), weights_(std::move(weights)) {}

  /// Returns the names of the dense values.
  [[nodiscard]] const std::vector<std::string>& names() const { return weights_.names().dense(); }

  void begin([[maybe_unused]] const SourceSentence& sentence) {
    has_begun_ = true;
    (std::get<I>(scorers_).begin(sentence), ...);
  }

  /// Does the work that needs only the rule: it scores the stateless features, and calls each prepare() hook.
  template <Rule R>
    requires scores<R>
  double prepare(const R& rule, Arena& arena, Prepared<R>& prepared, ValueSink out = {}) {
    if (!has_begun_ && ranking_reads<R>() > Reads::rule)
      throw UsageError("these features read the input, so a search must call begin() and prepare_at()");
    return prepare_in<Scoring::rule_alone>(rule, arena, prepared, nullptr, out);
  }
  /// Does the same for the features that read the input, except those that score batches.
  template <Rule R>
    requires scores<R>
  double prepare_at(const Place& place, const R& rule, Arena& arena, Prepared<R>& prepared,
                    ValueSink out = {}) {
    return prepare_in<Scoring::at_place>(rule, arena, prepared, &place, out);
  }

  /// Estimates what the stateful features will add where the rule is applied. The first form asks the
  /// features that prepare() handles, and the second those that prepare_at() handles.
  template <Rule R>
  double estimate_rule(const R& rule) {
    return estimate_rule_in<Scoring::rule_alone>(rule, nullptr);
  }
  template <Rule R>
  double estimate_rule(const R& rule, const Place& place) {
    return estimate_rule_in<Scoring::at_place>(rule, &place);
  }

  /// Scores the stateful features, except those that score batches, and sets `state`. `tail_state(i)` must
  /// return the state of the i-th tail.
  template <Rule R, std::invocable<std::size_t> TailState>
    requires scores<R>
  [[gnu::always_inline]] double apply([[maybe_unused]] const R& rule, const Prepared<R>& prepared,
                                      [[maybe_unused]] std::size_t arity, const TailState& tail_state,
                                      State& state, [[maybe_unused]] ValueSink out = {},
                                      [[maybe_unused]] const Place* place = nullptr) {
    double total = 0;
    (std::get<I>(scorers_).template apply<I>(total, {&weights_, out}, rule, std::get<I>(prepared), arity,
                                             tail_state, std::get<I>(state), place),
     ...);
    return total;
  }

  /// An application of a rule that waits for the features that score batches. They add to its score and
  /// state.
  template <Rule R>
  struct Pending {
    const R* rule;
    Place place;
    double score;
    State state{};
  };
  /// Calls the stateless or the stateful score_batch() hooks. The latter get the state of each item's i-th
  /// tail from `tail_state(item, i)`. Each item's values go `row_size` further into `out` than the last
  /// one's.
  template <bool Stateful, Rule R, std::invocable<std::size_t, std::size_t> TailState>
  void score_batch([[maybe_unused]] std::span<Pending<R>> batch, const TailState& tail_state,
                   [[maybe_unused]] ValueSink out = {}, [[maybe_unused]] std::size_t row_size = 0) {
    (std::get<I>(scorers_).template score_batch<I, Stateful, R>({&weights_, out, row_size}, batch,
                                                                tail_state),
     ...);
  }

  /// finish() scores the end of the sentence. estimate() guesses what a state will add later, and is used
  /// only to order hypotheses.
  double finish(const State& state, ValueSink out = {}) { return judge<FinishHook>(state, out); }
  double estimate(const State& state) { return judge<EstimateHook>(state, {}); }
  /// These two do the same for many states, and add the result for each to its total.
  void finish_batch(std::span<const State* const> states, std::span<double> totals, ValueSink out = {},
                    std::size_t row_size = 0) {
    judge_batch<FinishHook>(states, totals, {&weights_, out, row_size});
  }
  void estimate_batch(std::span<const State* const> states, std::span<double> totals) {
    judge_batch<EstimateHook>(states, totals, {&weights_});
  }

  [[gnu::always_inline]] static std::uint64_t hash([[maybe_unused]] const State& state) {
    std::uint64_t hash = 0;
    ((hash = std::is_empty_v<typename Scorers::State>
                 ? hash
                 : std::rotl(hash * 0xD6E8FEB86659FD93ULL, 26) + hash_state(std::get<I>(state))),
     ...);
    return mix_bits(hash);
  }

  [[gnu::always_inline]] static bool same([[maybe_unused]] const State& first,
                                          [[maybe_unused]] const State& second) {
    return (same_state(std::get<I>(first), std::get<I>(second)) && ...);
  }

  // The remaining members are for graft's own search and decoder. The features in a slot are not known at
  // compile time, so for a slot the constants say what may be the case.

  template <Rule R>
  static constexpr bool is_sound = (Scorers::template is_sound<R> && ...);
  template <Rule R>
  static constexpr bool reads_input = (Scorers::template reads_input<R> || ...);
  template <class Input>
  static constexpr bool begins_with = (Scorers::template begins_with<Input> || ...);
  template <Rule R, bool Stateful>
  static constexpr bool scores_batches = (Scorers::template may_score_batches<R, Stateful> || ...);
  static constexpr bool has_later_pass = (Scorers::may_wait || ...);

  template <Rule R, bool Stateful>
  bool scores_batches_now() const {
    return (std::get<I>(scorers_).template scores_batches<R, Stateful>() || ...);
  }
  bool begins_with_type([[maybe_unused]] const std::type_info& input) const {
    return (std::get<I>(scorers_).begins_with_type(input) || ...);
  }
  /// Calls each rehearse() hook, and returns whether there is one.
  bool rehearse([[maybe_unused]] bool is_rehearsal) {
    return (int{std::get<I>(scorers_).rehearse(is_rehearsal)} + ... + 0) > 0;
  }
  bool has_sparse() const { return weights_.names().has_sparse(); }
  template <Rule R>
  Reads ranking_reads() {
    return std::max({Reads::rule, std::get<I>(scorers_).template ranking_reads<R>()...});
  }
  template <Rule R>
  void prefetch_rule([[maybe_unused]] const R& rule) {
    (std::get<I>(scorers_).prefetch_rule(rule), ...);
  }
  /// These two are prepare() and estimate_rule() for the features of one step.
  template <Scoring Step, Rule R>
  double prepare_in(const R& rule, Arena& arena, Prepared<R>& prepared, [[maybe_unused]] const Place* place,
                    [[maybe_unused]] ValueSink out = {}) {
    double total = 0;
    (std::get<I>(scorers_).template prepare<Step>(total, {&weights_, out}, rule, arena, std::get<I>(prepared),
                                                  place),
     ...);
    return total;
  }

  template <Scoring Step, Rule R>
  double estimate_rule_in(const R& rule, [[maybe_unused]] const Place* place) {
    double total = 0;
    (std::get<I>(scorers_).template estimate_rule<Step>(total, {&weights_}, rule, place), ...);
    return total;
  }

  template <Scoring Step, Rule R>
  bool scores_in() {
    return (std::get<I>(scorers_).template scores_in<R>(Step) || ...);
  }

  /// Throws UsageError if a feature would begin with a sentence.
  void require_no_sentence() { (std::get<I>(scorers_).require_no_sentence(), ...); }

  /// Returns how many features have refused anything since begin().
  std::size_t refusing_feature_count() const {
    return (std::get<I>(scorers_).refusing_feature_count() + ... + 0);
  }
  /// Copies the states of those features, and leaves the states of the others as they are.
  void copy_refusing_states([[maybe_unused]] const State& from, [[maybe_unused]] State& to) {
    (std::get<I>(scorers_).copy_refusing_states(std::get<I>(from), std::get<I>(to)), ...);
  }

  /// Returns the options of the next pass, or nothing if no feature waits for one.
  std::optional<SearchOptions> next_pass_options() {
    std::optional<SearchOptions> widest;
    (std::get<I>(scorers_).widen_next_pass(widest), ...);
    return widest;
  }
  /// Returns the features that wait for a later pass, with the same names and weights.
  auto next_pass() const { return steps_of(std::tuple_cat(std::get<I>(scorers_).next_pass()...), weights_); }

 protected:
  std::tuple<Scorers...> scorers_;
  FeatureWeights weights_;

 private:
  std::shared_ptr<const FeatureNames> add_names() {
    std::shared_ptr<FeatureNames> names = FeatureNames::make();
    (std::get<I>(scorers_).add_names(*names), ...);
    return names;
  }

  template <class Hook>
  double judge([[maybe_unused]] const State& state, [[maybe_unused]] ValueSink out) {
    double total = 0;
    (std::get<I>(scorers_).template judge<Hook>(total, {&weights_, out}, std::get<I>(state)), ...);
    return total;
  }

  template <class Hook>
  void judge_batch([[maybe_unused]] std::span<const State* const> states,
                   [[maybe_unused]] std::span<double> totals, [[maybe_unused]] const Weighing& weighing) {
    (judge_batch_of<I, Hook>(states, totals, weighing), ...);
  }
  template <std::size_t Index, class Hook>
  void judge_batch_of(std::span<const State* const> states, std::span<double> totals,
                      const Weighing& weighing) {
    std::get<Index>(scorers_).template judge_batch<Hook>(
        totals, weighing, [&](std::size_t n) -> const auto& { return std::get<Index>(*states[n]); });
  }

  bool has_begun_ = false;
};

template <class Set>
inline constexpr bool is_feature_set = false;
template <class Indices, class... Scorers>
inline constexpr bool is_feature_set<ScoringSteps<Indices, Scorers...>> = true;

}  // namespace graft::detail

namespace graft {

/// Any FeatureSet. A template that takes one checks the members itself, so that the compiler can say in words
/// why one does not fit the rule type.
template <class Set>
concept AnyFeatureSet = detail::is_feature_set<Set>;

}  // namespace graft
