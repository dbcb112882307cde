// The rules of each edge with the scores of the features that read the input, best first.
//
// The search pops few of an edge's rules, so scoring them all at every place would be most of its work. Under
// lazy ranking, a feature that only refines the ranking is asked about a rule when the search comes near that
// rule. The order is then only roughly best first, but every rule is still reached in the end.
#pragma once

#include <algorithm>
#include <cmath>
#include <span>
#include <vector>

#include "graft/search/detail/place_numbers.hpp"
#include "graft/search/detail/ranked_rule.hpp"
#include "graft/search/forest.hpp"
#include "graft/search/options.hpp"
#include "graft/search/scoring_steps.hpp"

namespace graft::detail {

/// Says whether ranking is lazy, and how far it looks. With a look-ahead of 0, every rule gets all its scores
/// before the search.
struct Ranking {
  /// Under lazy ranking, a rule gets its rank once it has beaten this many others.
  std::size_t look_ahead = 0;

  /// A wider search pops further down a bundle, and can afford to look further.
  static Ranking of(const SearchOptions& options) {
    if (options.pruning != Pruning::adaptive || options.own_pruning != nullptr) return {};
    return {
        static_cast<std::size_t>(std::ceil(std::sqrt(2 * std::max(static_cast<double>(options.beam), 8.0))))};
  }
  bool is_lazy() const { return look_ahead > 0; }
};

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
    const bool all_refine = !scores_batches && !features.template scores_in<Scoring::before_refining, R>();
    const bool any_refines = features.template scores_in<Scoring::refining_by_words, R>() ||
                             features.template scores_in<Scoring::refining_by_place, R>();
    ranking_ = any_refines ? ranking : Ranking{};
    first_refined_ =
        std::max(least_refined, refined_in_any_forest / std::max<std::size_t>(forest.edge_count(), 1));
    // Edges with the same bundle and words share a RefinedByWords, unless a feature has already given their
    // rules other scores or another order.
    const bool share = ranking_.is_lazy() && all_refine && told_apart_by == Reads::place;
    if (share) word_numbers_.number(forest, forest.bundle_count(), Reads::own_words);
    by_words_.assign(ranking_.is_lazy() ? forest.edge_count() : 0, {});
    for (EdgeId edge = 0; edge < forest.edge_count(); ++edge) {
      if (numbers_[edge] < lists_.size()) continue;
      const std::span<Ranked> bundle = bundles[static_cast<std::uint32_t>(forest.edge(edge).bundle)];
      List& list = lists_.emplace_back(List{edge, share ? word_numbers_[edge] : numbers_[edge]});
      if (!is_lazy(edge, bundle.size())) {
        list.rules = scored<Scoring::at_place>(bundle, edge);
      } else if (all_refine) {
        list.unrefined = bundle;
      } else {
        list.rules = scored<Scoring::before_refining>(bundle, edge);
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
  /// This many of a bundle's first rules are sorted by the scores of their own words before an edge takes
  /// any. That improves the edge's estimate, and costs little where several edges share those scores.
  static constexpr std::size_t first_ranked_by_words = 4;
  static constexpr std::size_t batch_size = 256;

  struct List {
    EdgeId edge;
    /// The index in `by_words_` of the scores that depend only on the edge's own words.
    std::uint32_t words;
    /// The first `settled` of `rules` have their ranks, and the best of the others comes next.
    std::uint32_t settled = 0;
    std::span<Ranked> rules{};
    /// How many rules fit where `rules` are, while some are unrefined.
    std::uint32_t capacity = 0;
    /// The first `taken` of `unrefined` have been refined for this edge.
    std::uint32_t taken = 0;
    std::span<const Ranked> unrefined{};
  };
  /// The first rules of a bundle, with the scores that are the same for all edges that apply it to the same
  /// words. In a chart, a rule with gaps has many such edges.
  struct RefinedByWords {
    std::span<Ranked> rules{};
    std::uint32_t capacity = 0;
  };

  /// Edges without tails are few, and every inside estimate rests on theirs.
  bool is_lazy(EdgeId edge, std::size_t rule_count) const {
    return ranking_.is_lazy() && rule_count > first_refined_ && forest_->edge(edge).arity > 0;
  }

  template <Scoring Step>
  [[gnu::always_inline]] void add_scores(Ranked& entry, std::span<const R> rules, EdgeId edge) {
    const Place here(*places_, edge);
    entry.score += features_->template prepare_in<Step>(rules[entry.index], arena_, entry.prepared, &here);
    entry.estimate +=
        static_cast<float>(features_->template estimate_rule_in<Step>(rules[entry.index], &here));
  }
  std::span<const R> rules_of(EdgeId edge) const { return forest_->rules(forest_->edge(edge).bundle); }

  template <Scoring Step>
  std::span<Ranked> scored(std::span<const Ranked> bundle, EdgeId edge) {
    const std::span<Ranked> copies = arena_.copy(bundle);
    for (Ranked& entry : copies) add_scores<Step>(entry, rules_of(edge), edge);
    return copies;
  }

  /// Moves the rules, if need be, to where `count` of them fit. The list will never hold more than `most`.
  void make_room(std::span<Ranked>& rules, std::uint32_t& capacity, std::size_t count, std::size_t most) {
    if (std::min(count, most) <= capacity) return;
    capacity = static_cast<std::uint32_t>(std::min(rules.empty() ? count : 2 * count, most));
    const std::span<Ranked> room = arena_.allocate<Ranked>(capacity);
    std::ranges::copy(rules, room.begin());
    rules = room.first(rules.size());
  }

  void begin_ranking(List& list) {
    const bool lack_refining = is_lazy(list.edge, list.rules.size());
    if (!list.rules.empty()) list.rules = sort_(list.rules);
    if (lack_refining) list.unrefined = std::exchange(list.rules, {});
    list.settled = static_cast<std::uint32_t>(list.rules.size());
    if (!list.unrefined.empty()) refine_up_to(first_refined_, list);
  }

  /// Refines further rules, until the list has `count` that are not refused or the bundle has no more.
  [[gnu::noinline]] void refine_up_to(std::size_t count, List& list) {
    std::size_t size = list.rules.size();
    make_room(list.rules, list.capacity, count, size + list.unrefined.size() - list.taken);
    const std::span<const R> rules = rules_of(list.edge);
    for (; size < count && list.taken < list.unrefined.size(); ++list.taken) {
      Ranked& entry = list.rules.data()[size] = next_by_words(list);
      add_scores<Scoring::refining_by_place>(entry, rules, list.edge);
      if (entry.heuristic() != impossible) ++size;
    }
    list.rules = {list.rules.data(), size};
    bring_best_forward(list.rules.subspan(list.settled));
  }

  /// Returns the list's next rule with the scores of its own words, which another edge may have worked out.
  const Ranked& next_by_words(const List& list) {
    auto& [rules, capacity] = by_words_[list.words];
    if (const std::size_t first = list.taken; first == rules.size()) {
      const std::size_t count = std::min(std::max(first + 1, first_ranked_by_words), list.unrefined.size());
      make_room(rules, capacity, count, list.unrefined.size());
      rules = {rules.data(), count};
      for (std::size_t i = first; i < count; ++i)
        add_scores<Scoring::refining_by_words>(rules[i] = list.unrefined[i], rules_of(list.edge), list.edge);
      for (std::size_t i = first; i + 1 < count; ++i) bring_best_forward(rules.subspan(i));
    }
    return rules[list.taken];
  }

  static void bring_best_forward(std::span<Ranked> rules) {
    const auto best =
        std::ranges::max_element(rules, {}, [](const Ranked& rule) { return rule.heuristic(); });
    if (best != rules.begin()) std::iter_swap(best, rules.begin());
  }

  [[gnu::noinline]] void settle_next(List& list) {
    refine_up_to(list.settled + 1 + ranking_.look_ahead, list);
    Ranked& rule = list.rules[list.settled++];
    bring_best_forward(list.rules.subspan(list.settled));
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
      const std::span<const R> rules = rules_of(list.edge);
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
  Ranking ranking_;
  std::size_t first_refined_ = least_refined;
  Arena arena_;
  RuleSorter sort_;
  std::vector<List> lists_;
  PlaceNumbers numbers_;
  std::vector<RefinedByWords> by_words_;
  PlaceNumbers word_numbers_;
};

}  // namespace graft::detail
