// Calls the hooks of one listed feature, and weights its values. A static list and the slot for erased
// features both score through this class, which is why a feature gives the same output in either.
#pragma once

#include <cstdlib>
#include <optional>
#include <span>
#include <tuple>
#include <typeinfo>
#include <vector>

#include "graft/search/detail/feature_checks.hpp"
#include "graft/search/detail/feature_weights.hpp"
#include "graft/search/detail/scores.hpp"

namespace graft::detail {

/// The weights for a step of scoring, and where the step adds the unweighted values, if anywhere.
struct Weighing {
  const FeatureWeights* weights;
  ValueSink out{};
  /// In a batch, each item's dense values stand this far after those of the item before.
  std::size_t row_size = 0;

  Weighing for_item(std::size_t n) const {
    return {weights, {out.dense == nullptr ? nullptr : out.dense + n * row_size, out.sparse}};
  }
};

/// Which features score a rule in one step of ranking it. Those that read the input do so `at_place`, or,
/// under lazy ranking, in three steps: see search/detail/placed_rules.hpp.
enum class Scoring { rule_alone, at_place, before_refining, refining_by_words, refining_by_place };

/// Returns whether a step scores the features that have `lazy_step` under lazy ranking.
constexpr bool takes_in(Scoring step, Scoring lazy_step) {
  return step == lazy_step || (step == Scoring::at_place && lazy_step != Scoring::rule_alone);
}

template <class F>
concept RefinesRanking = requires { requires F::refines_ranking; };

/// Each step adds its weighted values to `total`, or makes that `impossible` for a refusal.
template <ListedFeature S>
class FeatureScorer {
  using Inner = InnerOf<S>;
  using Now = NowOf<S>;
  static_assert(check_listed_feature<Inner>());

 public:
  using State = typename StateOf<Now>::type;
  template <Rule R>
  using Prepared = typename PreparedOf<Now, R>::type;

  template <class R>
  static constexpr bool scores = Feature<Inner, R>;
  template <Rule R>
  static constexpr bool is_sound = check_feature<Inner, R>();
  template <Rule R>
  static constexpr bool reads_input = detail::reads_input<Inner, R>;
  template <class Input>
  static constexpr bool begins_with = BeginsWith<Inner, Input>;
  template <Rule R, bool Stateful>
  static constexpr bool may_score_batches = ScoresBatches<Now, R> && HasState<Now> == Stateful;
  static constexpr bool may_wait = Listing<S>::waits;

  explicit FeatureScorer(S listed, const FeatureShare* share = nullptr)
      : listed_(std::move(listed)), share_(share) {}

  const S& listed() const { return listed_; }
  /// Registers the feature's names. `names` must outlive this object and its copies.
  void add_names(FeatureNames& names) { share_ = names.add_feature(Listing<S>::get(listed_)); }

  void begin([[maybe_unused]] const SourceSentence& sentence) {
    has_refused_ = sits_out_ = false;
    [[maybe_unused]] Now* const feature = active();
    if (feature == nullptr) return;
    if constexpr (BeginsWithSentence<Now>) {
      feature->begin(sentence);
    } else if constexpr (BeginsWithNothing<Now>) {
      feature->begin();
    } else if constexpr (BeginsWithOwnInput<Now>) {
      const auto* input = sentence.find<BeginParameter<Now>>();
      if (input == nullptr) {
        throw_misuse(
            *share_,
            "has a begin() for another type than this decoder's input; let it take a SourceSentence");
      }
      feature->begin(*input);
    }
    if constexpr (may_sit_out) sits_out_ = feature->sits_out_sentence();
  }

  /// Returns whether the feature rehearses.
  bool rehearse([[maybe_unused]] bool is_rehearsal) {
    if constexpr (HasState<Now> && requires(Now& feature) { feature.rehearse(true); }) {
      if (Now* const feature = active()) {
        feature->rehearse(is_rehearsal);
        return true;
      }
    }
    return false;
  }

  /// The step of lazy ranking in which the feature scores a rule.
  template <Rule R>
  static constexpr Scoring lazy_step =
      detail::ranking_reads<Now, R>() <= Reads::rule        ? Scoring::rule_alone
      : !RefinesRanking<Now> || ScoresBatches<Now, R>       ? Scoring::before_refining
      : detail::ranking_reads<Now, R>() == Reads::own_words ? Scoring::refining_by_words
                                                            : Scoring::refining_by_place;
  template <Rule R>
  bool scores_in(Scoring step) {
    return takes_in(step, lazy_step<R>) && active() != nullptr;
  }

  template <Rule R>
  [[gnu::always_inline]] void prefetch_rule([[maybe_unused]] const R& rule) {
    if constexpr (requires(Now& feature) { feature.prefetch_rule(rule); }) {
      if (Now* const feature = active()) feature->prefetch_rule(rule);
    }
  }

  /// Does the work that needs no tails, if the feature belongs to this step.
  template <Scoring Step, Rule R>
  [[gnu::always_inline]] void prepare(double& total, const Weighing& weighing, const R& rule, Arena& arena,
                                      Prepared<R>& prepared, const Place* place) {
    if constexpr (!may_wait && takes_in(Step, lazy_step<R>) && !ScoresBatches<Now, R>) {
      Now* const feature = active();
      if (feature == nullptr) return;
      ValueSum tally;
      FeatureValues values = values_for(weighing, tally);
      if constexpr (!HasState<Now>) {
        call_at<ScoreHook>(place, *feature, rule, values);
      } else if constexpr (PreparesRules<Now, R>) {
        prepared = call_at<PrepareHook>(place, *feature, rule, arena, values);
      }
      total += checked(tally);
    }
  }

  template <Scoring Step, Rule R>
  [[gnu::always_inline]] void estimate_rule(double& total, const Weighing& weighing, const R& rule,
                                            const Place* place) {
    if constexpr (estimate_rule_reads<Now, R> != Reads::no_such_hook && takes_in(Step, lazy_step<R>)) {
      Now* const feature = active();
      if (feature == nullptr) return;
      ValueSum tally;
      FeatureValues values = values_for(weighing, tally);
      call_at<EstimateRuleHook>(place, *feature, rule, values);
      total += checked(tally);
    }
  }

  /// `tail_state(i)` returns a tuple whose I-th member is this feature's state in the i-th tail.
  template <std::size_t I, Rule R, std::invocable<std::size_t> TailState>
  [[gnu::always_inline]] void apply(double& total, const Weighing& weighing, const R& rule,
                                    const Prepared<R>& prepared, std::size_t arity,
                                    const TailState& tail_state, State& state, const Place* place) {
    if constexpr (HasState<Now> && !ScoresBatches<Now, R>) {
      Now* const feature = active();
      if (feature == nullptr) return;
      if (score_reads<Now, R>() > Reads::rule && place == nullptr)
        throw_misuse(*share_, "needs its rule's place");
      State* const buffer = tail_buffer_.room_for(arity);
      for (std::size_t i = 0; i < arity; ++i) buffer[i] = std::get<I>(tail_state(i));
      const std::span<const State> tails(buffer, arity);
      ValueSum tally;
      FeatureValues values = values_for(weighing, tally);
      if constexpr (PreparesRules<Now, R>) {
        state = call_at<ScoreHook>(place, *feature, prepared, tails, values);
      } else {
        state = call_at<ScoreHook>(place, *feature, rule, tails, values);
      }
      total += checked(tally);
    }
  }

  /// Adds to each item's score, and sets the I-th member of its state. `tail_state(item, i)` is as above.
  template <std::size_t I, bool Stateful, Rule R, class Item,
            std::invocable<std::size_t, std::size_t> TailState>
  void score_batch(const Weighing& weighing, std::span<Item> batch, const TailState& tail_state) {
    if constexpr (may_score_batches<R, Stateful>) {
      Now* const feature = active();
      if (feature == nullptr || batch.empty()) return;
      const auto arity = [](const Item& item) { return Stateful ? item.place.arity() : 0; };
      std::size_t tail_count = 0;
      for (const Item& item : batch) tail_count += arity(item);

      std::vector<ValueSum> tallies(batch.size());
      std::vector<BatchItem<R, State>> items;
      items.reserve(batch.size());
      State* tails = tail_buffer_.room_for(tail_count);
      for (std::size_t n = 0; n < batch.size(); ++n) {
        const std::size_t count = arity(batch[n]);
        for (std::size_t i = 0; i < count; ++i) tails[i] = std::get<I>(tail_state(n, i));
        items.push_back(
            {*batch[n].rule, {tails, count}, batch[n].place, values_for(weighing.for_item(n), tallies[n])});
        tails += count;
      }
      std::span<BatchItem<R, State>> all(items);
      feature->score_batch(all);
      for (std::size_t n = 0; n < batch.size(); ++n) {
        batch[n].score += checked(tallies[n]);
        std::get<I>(batch[n].state) = items[n].state;
      }
    }
  }

  /// Calls finish() or estimate().
  template <class Hook>
  [[gnu::always_inline]] void judge(double& total, const Weighing& weighing, const State& state) {
    if constexpr (JudgesBatches<Hook, Now>) {
      judge_batch<Hook>({&total, 1}, weighing,
                        [states = &state](std::size_t n) -> const State& { return states[n]; });
    } else if constexpr (JudgesStates<Hook, Now>) {
      Now* const feature = active();
      if (feature == nullptr) return;
      ValueSum tally;
      FeatureValues values = values_for(weighing, tally);
      judge_state<Hook>(*feature, state, values);
      total += checked(tally);
    }
  }

  /// Does the same for as many states as there are totals. `state_of(n)` returns the n-th.
  template <class Hook, std::invocable<std::size_t> StateOfItem>
  void judge_batch(std::span<double> totals, const Weighing& weighing, const StateOfItem& state_of) {
    if constexpr (JudgesBatches<Hook, Now>) {
      Now* const feature = active();
      if (feature == nullptr || totals.empty()) return;
      std::vector<ValueSum> tallies(totals.size());
      std::vector<StateItem<State>> items;
      items.reserve(totals.size());
      for (std::size_t n = 0; n < totals.size(); ++n)
        items.push_back({state_of(n), values_for(weighing.for_item(n), tallies[n])});
      std::span<StateItem<State>> all(items);
      BatchFormOf<Hook>::call(*feature, all);
      for (std::size_t n = 0; n < totals.size(); ++n) totals[n] += checked(tallies[n]);
    } else if constexpr (JudgesStates<Hook, Now>) {
      for (std::size_t n = 0; n < totals.size(); ++n)
        judge<Hook>(totals[n], weighing.for_item(n), state_of(n));
    }
  }

  template <Rule R>
  Reads ranking_reads() {
    return active() == nullptr ? Reads::rule : detail::ranking_reads<Now, R>();
  }
  template <Rule R, bool Stateful>
  static constexpr bool scores_batches() {
    return may_score_batches<R, Stateful>;
  }
  static bool begins_with_type([[maybe_unused]] const std::type_info& input) {
    if constexpr (BeginsWithOwnInput<Inner>) {
      return input == typeid(BeginParameter<Inner>);
    } else {
      return false;
    }
  }
  void require_no_sentence() {
    if (BeginsWithSentence<Now> && active() != nullptr)
      throw_misuse(*share_, "needs the sentence, but the forest has none; call its set_sentence()");
  }

  std::size_t refusing_feature_count() const { return has_refused_ ? 1 : 0; }
  void copy_refusing_states(const State& from, State& to) const {
    if (has_refused_) to = from;
  }

  /// Replaces `widest` by this feature's options for the next pass, if their beam is wider.
  void widen_next_pass([[maybe_unused]] std::optional<SearchOptions>& widest) {
    if constexpr (may_wait) {
      if (Listing<S>::get(listed_) == nullptr) return;
      const SearchOptions& options = Listing<S>::options(listed_);
      if (!widest || options.beam > widest->beam) widest = options;
    }
  }
  /// Returns a tuple of the scorer for the next pass, or an empty tuple if the feature does not wait for one.
  auto next_pass() const {
    if constexpr (may_wait) {
      using Next = FeatureScorer<decltype(Listing<S>::next(listed_))>;
      return std::tuple<Next>(Next(Listing<S>::next(listed_), share_));
    } else {
      return std::tuple<>();
    }
  }

 private:
  static constexpr bool may_sit_out =
      !HasState<Now> && requires(Now& feature) { feature.sits_out_sentence(); };

  /// Returns null if the feature is left out, waits for a later pass or sits out this sentence.
  [[gnu::always_inline]] Now* active() {
    if constexpr (may_wait) {
      return nullptr;
    } else {
      return may_sit_out && sits_out_ ? nullptr : Listing<S>::get(listed_);
    }
  }

  [[gnu::always_inline]] FeatureValues values_for(const Weighing& weighing, ValueSum& tally) const {
    std::size_t size = share_->size;
    if constexpr (HasFixedNames<Now>) size = Now::names.size();
    return {*share_,      size, weighing.weights->dense().data(), &weighing.weights->sparse(),
            weighing.out, tally};
  }
  [[gnu::always_inline]] double checked(const ValueSum& tally) {
    if (tally.refused) {
      has_refused_ = true;
      return impossible;
    }
    if (!(std::abs(tally.total) < largest_score)) [[unlikely]] {
      throw_bad_score(*share_);
    }
    return tally.total;
  }

  S listed_;
  const FeatureShare* share_;
  StateBuffer<State> tail_buffer_;
  bool has_refused_ = false;
  bool sits_out_ = false;
};

/// Names the class that scores a member of a list. The slot for erased features is its own scorer.
template <ListedFeature S>
struct ScorerFor {
  using type = FeatureScorer<S>;
};

}  // namespace graft::detail
