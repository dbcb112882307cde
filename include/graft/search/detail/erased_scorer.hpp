// Hides a FeatureScorer behind virtual functions, so that a decoder can call a feature whose type it does not
// know. When a user adds a feature to the FeatureSlot of a compiled decoder, this is all the code that the
// user's file has to compile.
//
// The virtual functions cannot name the feature's own types. A state is therefore passed as its number in a
// StateTable, and the result of prepare() as an untyped pointer into the search's arena.
#pragma once

#include <memory>
#include <optional>
#include <span>
#include <tuple>
#include <typeinfo>
#include <vector>

#include "graft/search/detail/feature_scorer.hpp"
#include "graft/search/detail/state_table.hpp"

namespace graft::detail {

/// One application of a rule that is waiting to be scored by a feature's score_batch(). That call adds to
/// `score` and sets `state`.
template <Rule R, std::semiregular State>
struct PendingFor {
  const R* rule;
  Place place;
  double score;
  std::tuple<State> state{};
};

/// The virtual interface. Its functions correspond to those of FeatureScorer, except that each scoring step
/// returns its weighted score in place of adding it to a total. Call prepare() and estimate_rule() only in a
/// step that the feature belongs to.
template <Rule R>
class ErasedScorer {
 public:
  /// Says whether the feature has a State, a prepare() and a score_batch(), and in which step of lazy ranking
  /// it scores.
  struct Kind {
    bool has_state;
    bool prepares;
    bool scores_batches;
    Scoring step;
  };

  explicit ErasedScorer(Kind kind) : kind_(kind) {}
  ErasedScorer(const ErasedScorer&) = default;
  ErasedScorer& operator=(const ErasedScorer&) = delete;
  virtual ~ErasedScorer() = default;

  Kind kind() const { return kind_; }
  bool belongs_to(Scoring step) const { return takes_in(step, kind_.step); }

  virtual std::unique_ptr<ErasedScorer> clone() const = 0;
  virtual void add_names(FeatureNames& names) = 0;

  virtual void begin(const SourceSentence& sentence) = 0;
  virtual bool rehearse(bool is_rehearsal) = 0;
  virtual double prepare(const Weighing& weighing, const R& rule, Arena& arena, const void*& prepared,
                         const Place* place) = 0;
  virtual double estimate_rule(const Weighing& weighing, const R& rule, const Place* place) = 0;
  virtual double apply(const Weighing& weighing, const R& rule, const void* prepared,
                       std::span<const StateId> tails, StateId& state, const Place* place) = 0;
  /// `tails` holds the tail states of all the items of the batch: first those of the first item, and so on.
  virtual void score_batch(const Weighing& weighing, std::span<PendingFor<R, StateId>> batch,
                           std::span<const StateId> tails) = 0;
  virtual double finish(const Weighing& weighing, StateId state) = 0;
  virtual double estimate(const Weighing& weighing, StateId state) = 0;
  /// It adds to the total of each state.
  virtual void judge_batch(bool finishes, std::span<double> totals, const Weighing& weighing,
                           std::span<const StateId> states) = 0;

  virtual bool scores_in(Scoring step) = 0;
  virtual Reads ranking_reads() = 0;
  virtual bool begins_with_type(const std::type_info& input) const = 0;
  virtual void require_no_sentence() = 0;
  virtual bool has_refused() const = 0;
  virtual void widen_next_pass(std::optional<SearchOptions>& widest) = 0;
  /// Returns the scorer for the next pass of the search, or null if the feature is not deferred to a later
  /// pass.
  virtual std::unique_ptr<ErasedScorer> next_pass() const = 0;

 private:
  Kind kind_;
};

/// Wraps `scorer` in the virtual interface.
template <Rule R, ListedFeature S>
std::unique_ptr<ErasedScorer<R>> erase_scorer(FeatureScorer<S> scorer);

/// Implements the virtual interface for a feature of type `S`, and owns the table that numbers its states.
template <Rule R, ListedFeature S>
class TypedScorer final : public ErasedScorer<R> {
  using Scorer = FeatureScorer<S>;
  using State = typename Scorer::State;
  using Prepared = typename Scorer::template Prepared<R>;
  static_assert(Scorer::template is_sound<R>);

  static constexpr bool has_state = HasState<NowOf<S>>;
  static constexpr bool prepares = !std::same_as<Prepared, Nothing>;
  static constexpr bool scores_batches = Scorer::template may_score_batches<R, has_state>;
  static constexpr Scoring own_step = Scorer::template lazy_step<R>;

 public:
  explicit TypedScorer(Scorer scorer)
      : ErasedScorer<R>({has_state, prepares, scores_batches, own_step}), scorer_(std::move(scorer)) {}

  std::unique_ptr<ErasedScorer<R>> clone() const override { return erase_scorer<R>(scorer_); }
  void add_names(FeatureNames& names) override { scorer_.add_names(names); }

  void begin(const SourceSentence& sentence) override {
    states_.clear();
    scorer_.begin(sentence);
  }
  bool rehearse(bool is_rehearsal) override { return scorer_.rehearse(is_rehearsal); }

  double prepare(const Weighing& weighing, const R& rule, Arena& arena, const void*& prepared,
                 const Place* place) override {
    double total = 0;
    Prepared result{};
    scorer_.template prepare<own_step>(total, weighing, rule, arena, result, place);
    if constexpr (prepares) prepared = &(arena.allocate<Prepared>(1).front() = std::move(result));
    return total;
  }

  double estimate_rule(const Weighing& weighing, const R& rule, const Place* place) override {
    double total = 0;
    scorer_.template estimate_rule<own_step>(total, weighing, rule, place);
    return total;
  }

  double apply(const Weighing& weighing, const R& rule, [[maybe_unused]] const void* prepared,
               [[maybe_unused]] std::span<const StateId> tails, StateId& state,
               [[maybe_unused]] const Place* place) override {
    double total = 0;
    if constexpr (has_state && !scores_batches) {
      const auto tail_state = [&](std::size_t i) { return std::tie(states_[tails[i]]); };
      State result{};
      if constexpr (prepares) {
        scorer_.template apply<0>(total, weighing, rule, *static_cast<const Prepared*>(prepared),
                                  tails.size(), tail_state, result, place);
      } else {
        scorer_.template apply<0>(total, weighing, rule, {}, tails.size(), tail_state, result, place);
      }
      state = states_.add(result);
    }
    return total;
  }

  void score_batch(const Weighing& weighing, [[maybe_unused]] std::span<PendingFor<R, StateId>> batch,
                   [[maybe_unused]] std::span<const StateId> tails) override {
    if constexpr (scores_batches) {
      std::vector<PendingFor<R, State>> items;
      std::vector<std::size_t> first_tails{0};
      for (const auto& item : batch) {
        items.push_back({item.rule, item.place, item.score});
        first_tails.push_back(first_tails.back() + item.place.arity());
      }
      scorer_.template score_batch<0, has_state, R>(
          weighing, std::span(items),
          [&](std::size_t n, std::size_t i) { return std::tie(states_[tails[first_tails[n] + i]]); });
      for (std::size_t n = 0; n < batch.size(); ++n) {
        batch[n].score = items[n].score;
        if constexpr (has_state) std::get<0>(batch[n].state) = states_.add(std::get<0>(items[n].state));
      }
    }
  }

  double finish(const Weighing& weighing, StateId state) override {
    return score_state<FinishHook>(weighing, state);
  }
  double estimate(const Weighing& weighing, StateId state) override {
    return score_state<EstimateHook>(weighing, state);
  }
  void judge_batch([[maybe_unused]] bool finishes, [[maybe_unused]] std::span<double> totals,
                   [[maybe_unused]] const Weighing& weighing,
                   [[maybe_unused]] std::span<const StateId> states) override {
    if constexpr (has_state) {
      const auto state_of = [&](std::size_t n) -> const State& { return states_[states[n]]; };
      finishes ? scorer_.template judge_batch<FinishHook>(totals, weighing, state_of)
               : scorer_.template judge_batch<EstimateHook>(totals, weighing, state_of);
    }
  }

  bool scores_in(Scoring step) override { return scorer_.template scores_in<R>(step); }
  Reads ranking_reads() override { return scorer_.template ranking_reads<R>(); }
  bool begins_with_type(const std::type_info& input) const override {
    return scorer_.begins_with_type(input);
  }
  void require_no_sentence() override { scorer_.require_no_sentence(); }
  bool has_refused() const override { return scorer_.refusing_feature_count() > 0; }
  void widen_next_pass(std::optional<SearchOptions>& widest) override { scorer_.widen_next_pass(widest); }
  std::unique_ptr<ErasedScorer<R>> next_pass() const override {
    if constexpr (Scorer::may_wait) {
      return erase_scorer<R>(std::get<0>(scorer_.next_pass()));
    } else {
      return nullptr;
    }
  }

 private:
  /// Calls the feature's finish() or estimate(), as `Hook` selects, and returns the weighted score.
  template <class Hook>
  double score_state(const Weighing& weighing, [[maybe_unused]] StateId state) {
    double total = 0;
    if constexpr (has_state) scorer_.template judge<Hook>(total, weighing, states_[state]);
    return total;
  }

  Scorer scorer_;
  StateTable<State> states_;
};

template <Rule R, ListedFeature S>
std::unique_ptr<ErasedScorer<R>> erase_scorer(FeatureScorer<S> scorer) {
  // std::make_unique would instantiate a second std::unique_ptr for each feature and rule type.
  return std::unique_ptr<ErasedScorer<R>>(new TypedScorer<R, S>(std::move(scorer)));
}

}  // namespace graft::detail
