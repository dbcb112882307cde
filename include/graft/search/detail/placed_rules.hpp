// The rules of each edge with the scores of the features that read the input, best first.
//
// The search pops few of an edge's rules, so scoring them all at every place would be most of its work. Under
// lazy ranking, a feature that only refines the ranking is asked about a rule when the search comes near that
// rule. The order is then only roughly best first, but every rule is still reached in the end.
#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "graft/search/detail/place_numbers.hpp"
#include "graft/search/detail/ranked_rule.hpp"
#include "graft/search/forest.hpp"
#include "graft/search/scoring_steps.hpp"

namespace graft::detail {

enum class Ranking { whole, lazy };

template <Rule R, AnyFeatureSet Features>
class PlacedRules {
 public:
  using Ranked = RankedRule<typename Features::template Prepared<R>>;

  /// `bundles` has each bundle's rules, best first by the rules alone. `told_apart_by` says which edges of
  /// one bundle need scores of their own. All that is referred to must outlive the calls for this sentence.
  void place(const Forest<R>& forest, std::span<const std::span<Ranked>> bundles, Features& features,
             ForestPlaces& places, Reads told_apart_by, Ranking ranking) {
    forest_ = &forest;
    features_ = &features;
    places_ = &places;
    arena_.clear();
    lists_.clear();
    numbers_.number(forest, forest.bundle_count(), told_apart_by);
    const bool scores_batches = features.template scores_batches_now<R, false>();
    const bool is_lazy = ranking == Ranking::lazy && features.template scores_in<Scoring::refining, R>();
    const bool all_refine = !scores_batches && !features.template scores_in<Scoring::before_refining, R>();
    first_refined_ =
        std::max(least_refined, refined_in_any_forest / std::max<std::size_t>(forest.edge_count(), 1));
    for (EdgeId edge = 0; edge < forest.edge_count(); ++edge) {
      if (numbers_[edge] < lists_.size()) continue;
      const std::span<Ranked> bundle = bundles[static_cast<std::uint32_t>(forest.edge(edge).bundle)];
      List& list = lists_.emplace_back(List{edge});
      // Edges without tails are few, and every inside estimate rests on theirs.
      if (!is_lazy || bundle.size() <= first_refined_ || forest.edge(edge).arity == 0) {
        list.rules = scored<Scoring::at_place>(bundle, edge);
      } else if (all_refine) {
        list.unrefined = bundle;
      } else {
        list.rules = scored<Scoring::before_refining>(bundle, edge);
        list.awaits_refining = true;
      }
      if (!scores_batches) begin_ranking(list);
    }
    if constexpr (Features::template scores_batches<R, false>) {
      if (scores_batches) score_batches();
    }
  }

  /// Returns the edge's rules that have all their scores so far, of which the first is the best.
  std::span<const Ranked> of(EdgeId edge) const { return lists_[numbers_[edge]].rules; }

  /// Returns the rule of this rank, which is valid until the next call. The rule before it must have been
  /// asked for, and must have said by its `drop` that there is another.
  [[gnu::always_inline]] const Ranked& at(EdgeId edge, std::uint32_t rank) {
    List& list = lists_[numbers_[edge]];
    if (rank == list.settled) settle_next(list);
    return list.rules[rank];
  }

 private:
  /// An edge's estimate is the best of at least this many rules. With one, a rule that swaps its tails would
  /// hide the rule that does not.
  static constexpr std::size_t least_refined = 2;
  /// Lazy ranking saves little time in a small forest, so at least this many rules are refined before the
  /// search, divided evenly among the edges.
  static constexpr std::size_t refined_in_any_forest = 2000;
  /// A rule gets its rank once it has beaten this many others.
  static constexpr std::size_t look_ahead = 8;
  static constexpr std::size_t batch_size = 256;

  struct List {
    EdgeId edge;
    /// The first `settled` of `rules` have their ranks, and the best of the others comes next.
    std::uint32_t settled = 0;
    std::span<Ranked> rules{};
    std::span<const Ranked> unrefined{};
    /// How many rules fit where `rules` are, while some are unrefined.
    std::uint32_t capacity = 0;
    /// Whether `rules` lack the scores of the refining features, and so are still to move to `unrefined`.
    bool awaits_refining = false;
  };

  template <Scoring Step>
  [[gnu::always_inline]] void add_scores(Ranked& entry, const R& rule, const Place& here) {
    entry.score += features_->template prepare_in<Step>(rule, arena_, entry.prepared, &here);
    entry.estimate += static_cast<float>(features_->template estimate_rule_in<Step>(rule, &here));
  }

  template <Scoring Step>
  std::span<Ranked> scored(std::span<const Ranked> bundle, EdgeId edge) {
    const std::span<Ranked> copies = arena_.copy(bundle);
    const std::span<const R> rules = forest_->rules(forest_->edge(edge).bundle);
    for (Ranked& entry : copies) add_scores<Step>(entry, rules[entry.index], Place(*places_, edge));
    return copies;
  }

  void begin_ranking(List& list) {
    if (!list.rules.empty()) list.rules = sort_(list.rules);
    if (list.awaits_refining) list.unrefined = std::exchange(list.rules, {});
    list.settled = static_cast<std::uint32_t>(list.rules.size());
    if (!list.unrefined.empty()) refine_up_to(first_refined_, list);
  }

  /// Refines further rules, until the list has `count` that are not refused or the bundle has no more.
  [[gnu::noinline]] void refine_up_to(std::size_t count, List& list) {
    std::size_t size = list.rules.size();
    const std::size_t most = size + list.unrefined.size();
    if (most > size && std::min(count, most) > list.capacity) {
      list.capacity = static_cast<std::uint32_t>(std::min(size == 0 ? count : 2 * count, most));
      const std::span<Ranked> room = arena_.allocate<Ranked>(list.capacity);
      std::ranges::copy(list.rules, room.begin());
      list.rules = room.first(size);
    }
    const std::span<const R> rules = forest_->rules(forest_->edge(list.edge).bundle);
    for (; size < count && !list.unrefined.empty(); list.unrefined = list.unrefined.subspan(1)) {
      Ranked& entry = list.rules.data()[size] = list.unrefined.front();
      add_scores<Scoring::refining>(entry, rules[entry.index], Place(*places_, list.edge));
      if (entry.heuristic() != impossible) ++size;
    }
    list.rules = {list.rules.data(), size};
    bring_best_forward(list);
  }

  static void bring_best_forward(List& list) {
    const std::span<Ranked> unsettled = list.rules.subspan(list.settled);
    const auto best = std::ranges::max_element(unsettled, {}, &Ranked::heuristic);
    if (best != unsettled.begin()) std::iter_swap(best, unsettled.begin());
  }

  [[gnu::noinline]] void settle_next(List& list) {
    refine_up_to(list.settled + 1 + look_ahead, list);
    Ranked& rule = list.rules[list.settled++];
    bring_best_forward(list);
    const bool is_last = list.settled == list.rules.size();
    rule.drop =
        is_last ? no_next : static_cast<float>(rule.heuristic() - list.rules[list.settled].heuristic());
  }

  void score_batches() {
    using Pending = typename Features::template Pending<R>;
    std::vector<Pending> batch;
    std::vector<Ranked*> entries;
    const auto flush = [&] {
      const typename Features::State none{};
      features_->template score_batch<false>(std::span(batch),
                                             [&](std::size_t, std::size_t) -> const auto& { return none; });
      for (std::size_t i = 0; i < batch.size(); ++i) entries[i]->score = batch[i].score;
      batch.clear();
      entries.clear();
    };
    for (const List& list : lists_) {
      const std::span<const R> rules = forest_->rules(forest_->edge(list.edge).bundle);
      for (Ranked& entry : list.rules) {
        if (entry.heuristic() == impossible) continue;
        batch.push_back({&rules[entry.index], {*places_, list.edge}, entry.score});
        entries.push_back(&entry);
        if (batch.size() == batch_size) flush();
      }
    }
    flush();
    for (List& list : lists_) begin_ranking(list);
  }

  const Forest<R>* forest_ = nullptr;
  Features* features_ = nullptr;
  ForestPlaces* places_ = nullptr;
  std::size_t first_refined_ = least_refined;
  Arena arena_;
  RuleSorter sort_;
  std::vector<List> lists_;
  PlaceNumbers numbers_;
};

}  // namespace graft::detail
