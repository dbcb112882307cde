// Features folded into one at compile time. Their dense values stand end to end in one vector, in the order
// of the list, and their states side by side. Names must be distinct and free of white space. A member of the
// list may be a std::optional, which when empty has no names and is never called, or a SecondPass.
#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <array>
#include <bit>
#include <bitset>
#include <cmath>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <tuple>
#include <vector>

#include "graft/core/errors.hpp"
#include "graft/core/hash.hpp"
#include "graft/search/detail/feature_checks.hpp"
#include "graft/search/detail/feature_names.hpp"
#include "graft/search/detail/scores.hpp"
#include "graft/search/feature.hpp"
#include "graft/search/weights.hpp"

namespace graft {

namespace detail {

template <ListedFeature F>
constexpr int fixed_name_count() {
  if constexpr (HasFixedNames<F>) {
    return static_cast<int>(F::names.size());
  } else {
    return Eigen::Dynamic;
  }
}

}  // namespace detail

template <ListedFeature... F>
class FeatureSet {
  static_assert((detail::check_listed_feature<detail::InnerOf<F>>() && ...));

 public:
  static constexpr int fixed_size =
      (HasFixedNames<F> && ...) ? (detail::fixed_name_count<F>() + ... + 0) : Eigen::Dynamic;
  using Vector = Eigen::Matrix<double, fixed_size, 1>;
  using State = std::tuple<typename detail::StateOf<detail::NowOf<F>>::type...>;
  template <Rule R>
  using Prepared = std::tuple<typename detail::PreparedOf<detail::NowOf<F>, R>::type...>;
  template <class R>
  static constexpr bool scores = (Feature<detail::InnerOf<F>, R> && ...);

  explicit FeatureSet(F... features) : features_(std::move(features)...) {
    const std::shared_ptr<detail::FeatureNames> names = detail::FeatureNames::make();
    [&]<std::size_t... I>(std::index_sequence<I...>) {
      (names->add_feature(detail::Listing<F>::get(std::get<I>(features_))), ...);
    }(std::index_sequence_for<F...>{});
    names->require_distinct();
    weights_.resize(std::ssize(names->dense()));
    std::fill_n(weights_.data(), weights_.size(), 0.0);
    names_ = names;
    sparse_weights_ = names->sparse_weights({});
  }

  /// The I-th member of the list.
  template <std::size_t I>
  [[nodiscard]] const auto& get() const {
    return std::get<I>(features_);
  }

  /// Of the dense values.
  [[nodiscard]] const std::vector<std::string>& names() const { return names_->dense(); }
  /// Whether a weight of this name, dense or sparse, would be some feature's.
  [[nodiscard]] bool knows(std::string_view name) const {
    return names_->index_of(name) != no_id || names_->is_sparse(name);
  }
  [[nodiscard]] bool has_sparse() const { return names_->has_sparse(); }

  /// Zero until they are set.
  [[nodiscard]] const Vector& weights() const { return weights_; }
  void set_weights(const Eigen::Ref<const Eigen::VectorXd>& weights) {
    names_->require_dense({weights.data(), static_cast<std::size_t>(weights.size())});
    weights_ = weights;
  }

  /// Those that are not 0.
  [[nodiscard]] const NamedWeights& sparse_weights() const { return sparse_weights_->named(); }
  /// Replaces them all.
  void set_sparse_weights(NamedWeights weights) {
    sparse_weights_ = names_->sparse_weights(std::move(weights));
  }

  /// Changes only the weights that are named. An unknown name throws UsageError and changes none.
  void set_named_weights(const NamedWeights& named) {
    names_->assign(named, weights_.data(), sparse_weights_);
  }

  // The steps of scoring, for a search to call. Each returns a weighted sum, or minus infinity for a refusal,
  // and adds the values themselves to `out`, as long as names(), unless that is null. They leave out the
  // features of later passes. If any feature reads the input, a sentence starts with begin(), each rule gets
  // prepare_at() after prepare(), and apply() needs the place.

  void begin(const SourceSentence& sentence) {
    has_begun_ = true;
    refusers_.reset();
    each([&]<std::size_t I, class One>([[maybe_unused]] One& feature) {
      if constexpr (detail::BeginsWithSentence<One>) {
        feature.begin(sentence);
      } else if constexpr (detail::BeginsWithNothing<One>) {
        feature.begin();
      } else if constexpr (detail::BeginsWithOwnInput<One>) {
        const auto* input = sentence.find<detail::BeginParameter<One>>();
        if (input == nullptr) {
          detail::throw_misuse(
              slot(I),
              "has a begin() for another type than this decoder's input; let it take a SourceSentence");
        }
        feature.begin(*input);
      }
    });
  }

  /// What needs the rule alone: stateless features, and prepare().
  template <Rule R>
    requires scores<R>
  double prepare(const R& rule, Arena& arena, Prepared<R>& prepared, detail::ValueSink out = {}) {
    if (!has_begun_ && ranking_reads<R>() > detail::Reads::rule)
      throw UsageError("these features read the input, so a search must call begin() and prepare_at()");
    return prepare_some<false>(rule, arena, prepared, nullptr, out);
  }
  /// The same for the features that read the input, but for those that score batches.
  template <Rule R>
    requires scores<R>
  double prepare_at(const Place& place, const R& rule, Arena& arena, Prepared<R>& prepared,
                    detail::ValueSink out = {}) {
    return prepare_some<true>(rule, arena, prepared, &place, out);
  }

  /// Without a place, the guess of the features that prepare() scores; with one, of the others.
  template <Rule R>
  double estimate_rule(const R& rule) {
    return estimate_some<false>(rule, nullptr);
  }
  template <Rule R>
  double estimate_rule(const R& rule, const Place& place) {
    return estimate_some<true>(rule, &place);
  }

  /// The stateful features, but for those that score batches.
  template <Rule R, std::invocable<std::size_t> TailState>
    requires scores<R>
  [[gnu::always_inline]] double apply(const R& rule, const Prepared<R>& prepared, std::size_t arity,
                                      const TailState& tail_state, State& state, detail::ValueSink out = {},
                                      const Place* place = nullptr) {
    return sum(out, [&]<std::size_t I, class One>(One& feature, FeatureValues& values) {
      if constexpr (detail::HasState<One> && !ScoresBatches<One, R>) {
        if (detail::score_reads<One, R>() > detail::Reads::rule && place == nullptr)
          detail::throw_misuse(slot(I), "needs its rule's place");
        auto* const buffer = std::get<I>(tail_buffers_).room_for(arity);
        for (std::size_t i = 0; i < arity; ++i) buffer[i] = std::get<I>(tail_state(i));
        const std::span<const typename One::State> tails(buffer, arity);
        if constexpr (PreparesRules<One, R>) {
          std::get<I>(state) =
              detail::call_at<detail::ScoreHook>(place, feature, std::get<I>(prepared), tails, values);
        } else {
          std::get<I>(state) = detail::call_at<detail::ScoreHook>(place, feature, rule, tails, values);
        }
      }
    });
  }

  /// A rule where it applies, whose score and state the features that score batches add to.
  template <Rule R>
  struct Pending {
    const R* rule;
    Place place;
    double score;
    State state{};
  };
  /// Calls the stateless or the stateful score_batch() functions. `tail_state(item, i)` is for the latter.
  template <bool Stateful, Rule R, std::invocable<std::size_t, std::size_t> TailState>
  void score_batch(std::span<Pending<R>> batch, const TailState& tail_state, detail::ValueSink out = {}) {
    each([&]<std::size_t I, class One>(One& feature) {
      if constexpr (ScoresBatches<One, R> && detail::HasState<One> == Stateful)
        score_batch_of<I>(feature, batch, tail_state, out);
    });
  }

  double finish(const State& state, detail::ValueSink out = {}) {
    return judge<detail::FinishHook>(state, out);
  }
  double estimate(const State& state) { return judge<detail::EstimateHook>(state, {}); }

  static std::uint64_t hash(const State& state) {
    return [&]<std::size_t... I>(std::index_sequence<I...>) {
      std::uint64_t hash = 0;
      ((hash = std::is_empty_v<std::tuple_element_t<I, State>>
                   ? hash
                   : std::rotl(hash * 0xD6E8FEB86659FD93ULL, 26) + detail::hash_state(std::get<I>(state))),
       ...);
      return mix_bits(hash);
    }(std::index_sequence_for<F...>{});
  }

  static bool same(const State& first, const State& second) {
    return [&]<std::size_t... I>(std::index_sequence<I...>) {
      return (detail::same_state(std::get<I>(first), std::get<I>(second)) && ...);
    }(std::index_sequence_for<F...>{});
  }

  // What graft's own search and decoder ask besides.

  template <Rule R>
  static constexpr bool is_sound = (detail::check_feature<detail::InnerOf<F>, R>() && ...);
  template <Rule R>
  static constexpr bool reads_input = (detail::reads_input<detail::InnerOf<F>, R> || ...);
  template <class Input>
  static constexpr bool begins_with = (detail::BeginsWith<detail::InnerOf<F>, Input> || ...);
  template <Rule R, bool Stateful>
  static constexpr bool scores_batches =
      ((ScoresBatches<detail::NowOf<F>, R> && detail::HasState<detail::NowOf<F>> == Stateful) || ...);
  static constexpr bool has_later_pass = (detail::Listing<F>::waits || ...);
  using NextPass = FeatureSet<typename detail::Listing<F>::Next...>;

  template <Rule R>
  detail::Reads ranking_reads() {
    detail::Reads most = detail::Reads::rule;
    each([&]<std::size_t, class One>([[maybe_unused]] One& feature) {
      if constexpr (!detail::HasState<One> && requires { feature.sits_out_sentence(); }) {
        if (has_begun_ && feature.sits_out_sentence()) return;
      }
      most = std::max(most, detail::ranking_reads<One, R>());
    });
    return most;
  }
  /// Throws UsageError if a feature would begin with a sentence.
  void require_no_sentence() {
    each([&]<std::size_t I, class One>(One&) {
      if (detail::BeginsWithSentence<One>)
        detail::throw_misuse(slot(I), "needs the sentence, but the forest has none; call its set_sentence()");
    });
  }

  /// How many features have refused anything since begin(), and a hash of their states alone.
  std::size_t refuser_count() const { return refusers_.count(); }
  std::uint64_t refusers_hash(const State& state) const {
    return [&]<std::size_t... I>(std::index_sequence<I...>) {
      return hash_values((refusers_[I] ? detail::hash_state(std::get<I>(state)) : 0)...);
    }(std::index_sequence_for<F...>{});
  }

  /// Nothing if no feature is left for another pass.
  std::optional<SearchOptions> next_pass_options() {
    std::optional<SearchOptions> widest;
    const auto consider = [&]<class S>([[maybe_unused]] S& listed) {
      if constexpr (detail::Listing<S>::waits) {
        if (detail::Listing<S>::get(listed) == nullptr) return;
        const SearchOptions& options = detail::Listing<S>::options(listed);
        if (!widest || options.beam > widest->beam) widest = options;
      }
    };
    std::apply([&](F&... listed) { (consider(listed), ...); }, features_);
    return widest;
  }
  /// It has the same names and weights.
  NextPass next_pass() const {
    return std::apply(
        [&](const F&... listed) { return NextPass({detail::Listing<F>::next(listed)...}, *this); },
        features_);
  }

 private:
  template <ListedFeature...>
  friend class FeatureSet;

  template <ListedFeature... Earlier>
  FeatureSet(std::tuple<F...> features, const FeatureSet<Earlier...>& earlier)
      : features_(std::move(features)),
        names_(earlier.names_),
        weights_(earlier.weights_),
        sparse_weights_(earlier.sparse_weights_) {}

  const detail::FeatureSlot& slot(std::size_t index) const { return names_->slots()[index]; }

  /// Visits the features of this pass.
  template <std::copy_constructible Visit>
  [[gnu::always_inline]] void each(const Visit& visit) {
    [&]<std::size_t... I>(std::index_sequence<I...>)
        __attribute__((always_inline)) { (visit_one<I, F>(visit), ...); }(std::index_sequence_for<F...>{});
  }
  template <std::size_t I, class S, std::copy_constructible Visit>
  [[gnu::always_inline]] void visit_one([[maybe_unused]] const Visit& visit) {
    if constexpr (!detail::Listing<S>::waits) {
      if (auto* feature = detail::Listing<S>::get(std::get<I>(features_)))
        visit.template operator()<I>(*feature);
    }
  }

  template <std::size_t I, class One>
  [[gnu::always_inline]] FeatureValues values_of(detail::ValueSink out, detail::ValueSum& tally) const {
    const std::size_t size = HasFixedNames<One> ? detail::fixed_name_count<One>() : slot(I).size;
    return {slot(I), size, weights_.data(), sparse_weights_.get(), out, tally};
  }
  [[gnu::always_inline]] double close(std::size_t index, const detail::ValueSum& tally) {
    if (tally.refused) {
      refusers_[index] = true;
      return detail::impossible;
    }
    if (!(std::abs(tally.total) < detail::largest_score)) [[unlikely]] {
      detail::throw_bad_score(slot(index));
    }
    return tally.total;
  }

  template <std::copy_constructible Step>
  [[gnu::always_inline]] double sum(detail::ValueSink out, const Step& step) {
    double total = 0;
    each([&]<std::size_t I, class One>(One& feature) {
      detail::ValueSum tally;
      FeatureValues values = values_of<I, One>(out, tally);
      step.template operator()<I>(feature, values);
      total += close(I, tally);
    });
    return total;
  }

  template <bool Placed, Rule R>
  double prepare_some(const R& rule, Arena& arena, Prepared<R>& prepared, const Place* place,
                      detail::ValueSink out) {
    return sum(out, [&]<std::size_t I, class One>(One& feature, FeatureValues& values) {
      if constexpr ((detail::ranking_reads<One, R>() > detail::Reads::rule) != Placed ||
                    ScoresBatches<One, R>) {
        return;
      } else if constexpr (!detail::HasState<One>) {
        detail::call_at<detail::ScoreHook>(place, feature, rule, values);
      } else if constexpr (PreparesRules<One, R>) {
        std::get<I>(prepared) = detail::call_at<detail::PrepareHook>(place, feature, rule, arena, values);
      }
    });
  }

  template <bool Placed, Rule R>
  double estimate_some(const R& rule, const Place* place) {
    return sum({}, [&]<std::size_t I, class One>(One& feature, FeatureValues& values) {
      if constexpr (detail::estimate_rule_reads<One, R> != detail::Reads::no_such_hook &&
                    (detail::ranking_reads<One, R>() > detail::Reads::rule) == Placed) {
        detail::call_at<detail::EstimateRuleHook>(place, feature, rule, values);
      }
    });
  }

  template <class Hook>
  double judge(const State& state, detail::ValueSink out) {
    return sum(out, [&]<std::size_t I, class One>(One& feature, FeatureValues& values) {
      detail::judge_state<Hook>(feature, std::get<I>(state), values);
    });
  }

  template <std::size_t I, class One, Rule R, std::invocable<std::size_t, std::size_t> TailState>
  void score_batch_of(One& feature, std::span<Pending<R>> batch, const TailState& tail_state,
                      detail::ValueSink out) {
    using Own = typename detail::StateOf<One>::type;
    const auto arity = [](const Pending<R>& item) { return detail::HasState<One> ? item.place.arity() : 0; };
    std::size_t used = 0;
    for (const Pending<R>& item : batch) used += arity(item);

    std::vector<detail::ValueSum> tallies(batch.size());
    std::vector<BatchItem<R, Own>> items;
    items.reserve(batch.size());
    Own* tails = std::get<I>(tail_buffers_).room_for(used);
    for (std::size_t n = 0; n < batch.size(); ++n) {
      const std::size_t count = arity(batch[n]);
      for (std::size_t i = 0; i < count; ++i) tails[i] = std::get<I>(tail_state(n, i));
      items.push_back({*batch[n].rule, {tails, count}, batch[n].place, values_of<I, One>(out, tallies[n])});
      tails += count;
    }
    std::span<BatchItem<R, Own>> all(items);
    if (!all.empty()) feature.score_batch(all);
    for (std::size_t n = 0; n < batch.size(); ++n) {
      batch[n].score += close(I, tallies[n]);
      std::get<I>(batch[n].state) = items[n].state;
    }
  }

  std::tuple<F...> features_;
  std::shared_ptr<const detail::FeatureNames> names_;
  Vector weights_;
  std::shared_ptr<const detail::SparseWeights> sparse_weights_;
  std::tuple<detail::StateBuffer<typename detail::StateOf<detail::NowOf<F>>::type>...> tail_buffers_;
  std::bitset<sizeof...(F)> refusers_;
  bool has_begun_ = false;
};

namespace detail {

template <class Set>
inline constexpr bool is_feature_set = false;
template <class... F>
inline constexpr bool is_feature_set<FeatureSet<F...>> = true;

}  // namespace detail

/// Any FeatureSet. What takes one says in words why a member does not fit its rule type.
template <class Set>
concept AnyFeatureSet = detail::is_feature_set<Set>;

/// A FeatureSet whose members are each a Feature of the rule type.
template <class Set, class R>
concept FeatureSetFor = AnyFeatureSet<Set> && Set::template scores<R>;

}  // namespace graft
