// A FeatureSlot is one member of a compile-time list of features, and holds any number of features that are
// added at run time and called through virtual functions. It lets a decoder that is already compiled use a
// user's features.
//
// The slot has the same functions as a FeatureScorer, and each of them calls the features in the order in
// which they were added. While the slot is empty, each scoring step costs only one test of a flag.
#pragma once

#include <algorithm>
#include <memory>
#include <span>
#include <tuple>
#include <vector>

#include "graft/search/detail/erased_scorer.hpp"

namespace graft::detail {

template <Rule R>
class FeatureSlot {
 public:
  /// The slot's state is a single number. If only one feature has a state, it is the number of that feature's
  /// state. If several do, it is the number of a row in a table, which has a column for the state number of
  /// each such feature.
  using State = StateId;
  /// An array that holds, for each feature, a pointer to the result of its prepare(). It is null if no
  /// feature has a prepare().
  template <Rule>
  using Prepared = const void* const*;

  template <class Other>
  static constexpr bool scores = std::same_as<Other, R>;
  template <Rule Other>
  static constexpr bool is_sound = scores<Other>;
  template <Rule>
  static constexpr bool reads_input = true;
  template <class>
  static constexpr bool begins_with = false;
  template <Rule, bool>
  static constexpr bool may_score_batches = true;
  static constexpr bool may_wait = true;

  FeatureSlot() = default;
  FeatureSlot(const FeatureSlot& other) {
    for (const auto& feature : other.features_) add(feature->clone());
  }
  FeatureSlot(FeatureSlot&&) noexcept = default;
  FeatureSlot& operator=(const FeatureSlot&) = delete;
  FeatureSlot& operator=(FeatureSlot&&) noexcept = default;
  ~FeatureSlot() = default;

  void add(std::unique_ptr<ErasedScorer<R>> feature) {
    const auto kind = feature->kind();
    if (kind.has_state) stateful_.push_back({feature.get(), features_.size()});
    if (kind.scores_batches) batches_[kind.has_state ? 1 : 0] = true;
    any_prepares_ |= kind.prepares;
    features_.push_back(std::move(feature));
    is_empty_ = false;
    has_state_ = !stateful_.empty();
  }

  const FeatureSlot& listed() const { return *this; }
  void add_names(FeatureNames& names) {
    for (const auto& feature : features_) feature->add_names(names);
  }

  void begin(const SourceSentence& sentence) {
    if (stateful_.size() > 1) rows_ = {};
    for (const auto& feature : features_) feature->begin(sentence);
  }
  bool rehearse(bool is_rehearsal) {
    bool any = false;
    for (const auto& feature : features_) any = feature->rehearse(is_rehearsal) || any;
    return any;
  }

  /// Erased features are not told of rules in advance, since a prefetch changes no result.
  static void prefetch_rule(const R& /*rule*/) {}

  template <Scoring Step>
  [[gnu::always_inline]] void prepare(double& total, const Weighing& weighing, const R& rule, Arena& arena,
                                      Prepared<R>& prepared, const Place* place) {
    if (!is_empty_) [[unlikely]] {
      total = prepare_each(Step, total, weighing, rule, arena, prepared, place);
    }
  }

  template <Scoring Step>
  [[gnu::always_inline]] void estimate_rule(double& total, const Weighing& weighing, const R& rule,
                                            const Place* place) {
    if (!is_empty_) [[unlikely]] {
      total = estimate_rule_each(Step, total, weighing, rule, place);
    }
  }

  template <std::size_t I, std::invocable<std::size_t> TailState>
  [[gnu::always_inline]] void apply(double& total, const Weighing& weighing, const R& rule,
                                    const Prepared<R>& prepared, std::size_t arity,
                                    const TailState& tail_state, State& state, const Place* place) {
    if (has_state_) [[unlikely]] {
      State* const tails = given_tails_.room_for(arity);
      for (std::size_t i = 0; i < arity; ++i) tails[i] = std::get<I>(tail_state(i));
      const Applied applied = apply_each(total, weighing, rule, prepared, {tails, arity}, place);
      total = applied.total;
      state = applied.state;
    }
  }

  template <std::size_t I, bool Stateful, Rule, class Item,
            std::invocable<std::size_t, std::size_t> TailState>
  void score_batch(const Weighing& weighing, std::span<Item> batch, const TailState& tail_state) {
    if (!scores_batches<R, Stateful>() || batch.empty()) return;
    std::vector<Pending> items;
    std::vector<State> tails;
    for (std::size_t n = 0; n < batch.size(); ++n) {
      items.push_back({batch[n].rule, batch[n].place, batch[n].score, std::get<I>(batch[n].state)});
      for (std::size_t i = 0; Stateful && i < batch[n].place.arity(); ++i)
        tails.push_back(std::get<I>(tail_state(n, i)));
    }
    Stateful ? score_stateful_batches(weighing, items, tails) : score_stateless_batches(weighing, items);
    for (std::size_t n = 0; n < batch.size(); ++n) {
      batch[n].score = items[n].score;
      std::get<I>(batch[n].state) = std::get<0>(items[n].state);
    }
  }

  template <class Hook>
  [[gnu::always_inline]] void judge(double& total, const Weighing& weighing, State state) {
    if (has_state_) [[unlikely]] {
      total = score_state_each<Hook>(total, weighing, state);
    }
  }

  template <class Hook, std::invocable<std::size_t> StateOfItem>
  void judge_batch(std::span<double> totals, const Weighing& weighing, const StateOfItem& state_of) {
    std::vector<State> states(has_state_ ? totals.size() : 0);
    for (std::size_t n = 0; n < states.size(); ++n) states[n] = state_of(n);
    for (std::size_t column = 0; column < stateful_.size(); ++column) {
      stateful_[column].feature->judge_batch(std::same_as<Hook, FinishHook>, totals, weighing,
                                             states_in_column(states, column));
    }
  }

  template <Rule>
  bool scores_in(Scoring step) {
    return std::ranges::any_of(features_, [&](const auto& feature) { return feature->scores_in(step); });
  }
  template <Rule>
  Reads ranking_reads() {
    Reads most = Reads::rule;
    for (const auto& feature : features_) most = std::max(most, feature->ranking_reads());
    return most;
  }
  template <Rule, bool Stateful>
  bool scores_batches() const {
    return batches_[Stateful ? 1 : 0];
  }
  bool begins_with_type(const std::type_info& input) const {
    return std::ranges::any_of(features_,
                               [&](const auto& feature) { return feature->begins_with_type(input); });
  }
  void require_no_sentence() {
    for (const auto& feature : features_) feature->require_no_sentence();
  }

  std::size_t refusing_feature_count() const {
    return std::ranges::count_if(features_, [](const auto& feature) { return feature->has_refused(); });
  }
  void copy_refusing_states(State from, State& to) {
    if (!has_state_) return;
    std::vector<StateId> row(stateful_.size());
    for (std::size_t column = 0; column < row.size(); ++column)
      row[column] = state_in_column(stateful_[column].feature->has_refused() ? from : to, column);
    to = state_of_row(row);
  }

  void widen_next_pass(std::optional<SearchOptions>& widest) {
    for (const auto& feature : features_) feature->widen_next_pass(widest);
  }
  std::tuple<FeatureSlot> next_pass() const {
    FeatureSlot next;
    for (const auto& feature : features_) {
      if (auto waiting = feature->next_pass()) next.add(std::move(waiting));
    }
    return next;
  }

 private:
  using Pending = PendingFor<R, StateId>;

  /// A stateful feature, which has one column in the rows of states, and its index in `features_`.
  struct Column {
    ErasedScorer<R>* feature;
    std::size_t index;
  };
  struct Applied {
    double total;
    State state;
  };

  /// Returns one feature's state number, given the state of the whole slot.
  StateId state_in_column(State state, std::size_t column) const {
    return stateful_.size() == 1 ? state : rows_[state][column];
  }
  /// Returns the state of the whole slot, given the state number of each stateful feature.
  State state_of_row(std::span<const StateId> row) { return row.size() == 1 ? row[0] : rows_.add(row); }
  /// Applies state_in_column() to each of `states`. The result is valid until the next call.
  std::span<const StateId> states_in_column(std::span<const State> states, std::size_t column) {
    if (stateful_.size() == 1) return states;
    StateId* const own = column_states_.room_for(states.size());
    for (std::size_t i = 0; i < states.size(); ++i) own[i] = state_in_column(states[i], column);
    return {own, states.size()};
  }

  [[gnu::noinline]] double prepare_each(Scoring step, double total, Weighing weighing, const R& rule,
                                        Arena& arena, Prepared<R>& prepared, const Place* place) {
    const void** results = nullptr;
    if (any_prepares_) {
      // The results that were prepared from the rule alone are shared by all the places where the rule is
      // applied, so the results for one place go into a copy of that array.
      results = arena.allocate<const void*>(features_.size()).data();
      for (std::size_t i = 0; i < features_.size(); ++i)
        results[i] = place != nullptr ? prepared[i] : nullptr;
      prepared = results;
    }
    const void* unused = nullptr;
    for (std::size_t i = 0; i < features_.size(); ++i) {
      if (features_[i]->belongs_to(step))
        total += features_[i]->prepare(weighing, rule, arena, any_prepares_ ? results[i] : unused, place);
    }
    return total;
  }

  [[gnu::noinline]] double estimate_rule_each(Scoring step, double total, Weighing weighing, const R& rule,
                                              const Place* place) {
    for (const auto& feature : features_) {
      if (feature->belongs_to(step)) total += feature->estimate_rule(weighing, rule, place);
    }
    return total;
  }

  [[gnu::noinline]] Applied apply_each(double total, Weighing weighing, const R& rule, Prepared<R> prepared,
                                       std::span<const State> tails, const Place* place) {
    StateId* const row = row_.room_for(stateful_.size());
    for (std::size_t column = 0; column < stateful_.size(); ++column) {
      const auto [feature, index] = stateful_[column];
      row[column] = 0;
      total += feature->apply(weighing, rule, any_prepares_ ? prepared[index] : nullptr,
                              states_in_column(tails, column), row[column], place);
    }
    return {total, state_of_row({row, stateful_.size()})};
  }

  void score_stateless_batches(const Weighing& weighing, std::span<Pending> items) {
    for (const auto& feature : features_) {
      if (!feature->kind().has_state) feature->score_batch(weighing, items, {});
    }
  }

  /// Calls score_batch() of each stateful feature that has one. The items arrive with the states that apply()
  /// gave them, in which the columns of these features are not yet set. This function sets those columns.
  void score_stateful_batches(const Weighing& weighing, std::span<Pending> items,
                              std::span<const State> tails) {
    const std::size_t width = stateful_.size();
    std::vector<StateId> rows;
    for (const Pending& item : items) {
      for (std::size_t column = 0; column < width; ++column)
        rows.push_back(state_in_column(std::get<0>(item.state), column));
    }
    for (std::size_t column = 0; column < width; ++column) {
      if (!stateful_[column].feature->kind().scores_batches) continue;
      stateful_[column].feature->score_batch(weighing, items, states_in_column(tails, column));
      for (std::size_t n = 0; n < items.size(); ++n) rows[n * width + column] = std::get<0>(items[n].state);
    }
    for (std::size_t n = 0; n < items.size(); ++n)
      std::get<0>(items[n].state) = state_of_row(std::span(rows).subspan(n * width, width));
  }

  template <class Hook>
  [[gnu::noinline]] double score_state_each(double total, Weighing weighing, State state) {
    for (std::size_t column = 0; column < stateful_.size(); ++column) {
      ErasedScorer<R>& feature = *stateful_[column].feature;
      const StateId own = state_in_column(state, column);
      total +=
          std::same_as<Hook, FinishHook> ? feature.finish(weighing, own) : feature.estimate(weighing, own);
    }
    return total;
  }

  bool is_empty_ = true;
  bool has_state_ = false;
  bool any_prepares_ = false;
  /// The first element says whether any stateless feature scores batches, and the second whether any stateful
  /// feature does.
  std::array<bool, 2> batches_{};
  std::vector<std::unique_ptr<ErasedScorer<R>>> features_;
  std::vector<Column> stateful_;
  Interner<StateId> rows_;
  StateBuffer<StateId> given_tails_;
  StateBuffer<StateId> column_states_;
  StateBuffer<StateId> row_;
};

template <Rule R>
struct ScorerFor<FeatureSlot<R>> {
  using type = FeatureSlot<R>;
};

}  // namespace graft::detail
