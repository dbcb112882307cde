// Each edge's rules, scored as far as they can be without tails and sorted best first, less those refused.
// What needs the rule alone is scored once for a bundle, and for a bundle with a key is remembered from
// sentence to sentence, up to a fixed amount of memory. What reads the input is added for each place.
#pragma once

#include <algorithm>
#include <limits>
#include <span>
#include <vector>

#include "graft/core/arena.hpp"
#include "graft/core/id_map.hpp"
#include "graft/search/detail/rule_checks.hpp"
#include "graft/search/feature_set.hpp"
#include "graft/search/forest.hpp"

namespace graft::detail {

/// The drop from the last item of a list.
inline constexpr float no_next = std::numeric_limits<float>::infinity();

template <Rule R, AnyFeatureSet Features>
class RankedBundles {
 public:
  struct Ranked {
    double score;
    float estimate;
    /// How far the next rule is under this one, with their estimates.
    float drop;
    std::uint32_t index;
    typename Features::template Prepared<R> prepared;

    double heuristic() const { return score + estimate; }
  };

  /// With `bundles_have_one_place`, edges that share a bundle differ in nothing that a Place shows.
  void rank(const Forest<R>& forest, Features& features, ForestPlaces& places, bool bundles_have_one_place) {
    if (lasting_.bytes() > lasting_limit) forget();
    passing_.clear();
    const Reads reads = features.template ranking_reads<R>();
    // What is remembered is sorted only if places add nothing to it.
    if (std::exchange(is_placed_, reads > Reads::rule) != (reads > Reads::rule)) forget();
    bundles_.clear();
    for (std::uint32_t id = 0; id < forest.bundle_count(); ++id)
      bundles_.push_back(recall(forest, BundleId{id}, features));
    if constexpr (Features::template reads_input<R>) {
      if (is_placed_) place(forest, features, places, bundles_have_one_place ? Reads::rule : reads);
    }
  }

  std::span<const Ranked> of(EdgeId edge, BundleId bundle) const {
    return Features::template reads_input<R> && is_placed_ ? placed_[place_of_edge_[edge]].rules
                                                           : bundles_[static_cast<std::uint32_t>(bundle)];
  }

  /// The best rule's score and estimate.
  double heuristic(EdgeId edge, BundleId bundle) const {
    const auto rules = of(edge, bundle);
    return rules.empty() ? impossible : rules.front().heuristic();
  }

  void forget() {
    by_key_.clear();
    lasting_.clear();
  }

 private:
  static constexpr std::size_t lasting_limit = std::size_t{16} << 20U;
  static constexpr std::size_t batch_size = 256;

  struct Remembered {
    std::span<Ranked> rules;
    std::uint64_t fingerprint = 0;
  };
  struct Placed {
    std::span<Ranked> rules;
    EdgeId edge;
  };

  std::span<Ranked> recall(const Forest<R>& forest, BundleId id, Features& features) {
    const std::uint32_t key = forest.bundle(id).key;
    if (key == no_id) return prepare(forest, id, features, passing_);
    const std::uint64_t print = fingerprint(forest, id);
    if (const Remembered* known = by_key_.find(key)) {
      if (known->fingerprint == print) return known->rules;
      throw UsageError("the bundle key " + std::to_string(key) +
                       " names different rules: it was used before, " + "but not for the bundle of " +
                       rule_title(forest, forest.rules(id).front()));
    }
    const std::span<Ranked> rules = prepare(forest, id, features, lasting_);
    by_key_[key] = {rules, print};
    return rules;
  }

  std::span<Ranked> prepare(const Forest<R>& forest, BundleId id, Features& features, Arena& arena) const {
    const std::span<const R> rules = forest.rules(id);
    const std::span<Ranked> ranked = arena.allocate<Ranked>(rules.size());
    const std::size_t arity = rules.front().arity();
    for (std::uint32_t index = 0; index < rules.size(); ++index) {
      check_rule(forest, rules[index], arity);
      Ranked& entry = ranked[index];
      entry.index = index;
      entry.score = features.prepare(rules[index], arena, entry.prepared);
      entry.estimate = static_cast<float>(features.estimate_rule(rules[index]));
    }
    return is_placed_ ? ranked : in_order(ranked);
  }

  static std::span<Ranked> in_order(std::span<Ranked> ranked) {
    if (ranked.size() > 1) {
      std::ranges::sort(ranked, [](const Ranked& first, const Ranked& second) {
        return first.heuristic() != second.heuristic() ? first.heuristic() > second.heuristic()
                                                       : first.index < second.index;
      });
    }
    while (!ranked.empty() && ranked.back().heuristic() == impossible)
      ranked = ranked.first(ranked.size() - 1);
    for (std::size_t i = 1; i < ranked.size(); ++i)
      ranked[i - 1].drop = static_cast<float>(ranked[i - 1].heuristic() - ranked[i].heuristic());
    if (!ranked.empty()) ranked.back().drop = no_next;
    return ranked;
  }

  /// `told_apart_by` says which edges of one bundle need scores of their own.
  void place(const Forest<R>& forest, Features& features, ForestPlaces& places, Reads told_apart_by) {
    placed_.clear();
    seen_places_.clear();
    first_place_.assign(forest.bundle_count(), no_id);
    place_of_edge_.resize(forest.edge_count());
    for (EdgeId edge = 0; edge < forest.edge_count(); ++edge) {
      place_of_edge_[edge] = find_place(forest, edge, told_apart_by);
      if (place_of_edge_[edge] < placed_.size()) continue;
      const BundleId bundle = forest.edge(edge).bundle;
      const std::span<Ranked> ranked = passing_.copy(bundles_[static_cast<std::uint32_t>(bundle)]);
      const Place here(places, edge);
      for (Ranked& entry : ranked) {
        if (entry.heuristic() == impossible) continue;
        const R& rule = forest.rules(bundle)[entry.index];
        entry.score += features.prepare_at(here, rule, passing_, entry.prepared);
        entry.estimate += static_cast<float>(features.estimate_rule(rule, here));
      }
      placed_.push_back({Features::template scores_batches<R, false> ? ranked : in_order(ranked), edge});
    }
    if constexpr (Features::template scores_batches<R, false>) score_batches(forest, features, places);
  }

  /// An index in placed_, which is its size for a place not met before.
  std::uint32_t find_place(const Forest<R>& forest, EdgeId edge, Reads told_apart_by) {
    const auto next = static_cast<std::uint32_t>(placed_.size());
    if (told_apart_by == Reads::place) return next;
    const auto bundle = static_cast<std::uint32_t>(forest.edge(edge).bundle);
    std::uint32_t& first = first_place_[bundle];
    if (first == no_id) return first = next;
    if (told_apart_by == Reads::rule) return first;
    const EdgeDetails details = forest.details(edge);
    const EdgeDetails firsts = forest.details(placed_[first].edge);
    if (details.borrowed == firsts.borrowed && std::ranges::equal(details.positions, firsts.positions))
      return first;
    const std::uint64_t words = hash_bytes(details.positions.data(), details.positions.size_bytes());
    return seen_places_.insert(hash_values(bundle, details.borrowed, words) >> 1U, next).first;
  }

  void score_batches(const Forest<R>& forest, Features& features, ForestPlaces& places) {
    using Pending = typename Features::template Pending<R>;
    std::vector<Pending> batch;
    std::vector<Ranked*> entries;
    const auto flush = [&] {
      const typename Features::State none{};
      features.template score_batch<false>(std::span(batch),
                                           [&](std::size_t, std::size_t) -> const auto& { return none; });
      for (std::size_t i = 0; i < batch.size(); ++i) entries[i]->score = batch[i].score;
      batch.clear();
      entries.clear();
    };
    for (const auto& [rules, edge] : placed_) {
      for (Ranked& entry : rules) {
        if (entry.heuristic() == impossible) continue;
        batch.push_back({&forest.rules(forest.edge(edge).bundle)[entry.index], {places, edge}, entry.score});
        entries.push_back(&entry);
        if (batch.size() == batch_size) flush();
      }
    }
    flush();
    for (Placed& placed : placed_) placed.rules = in_order(placed.rules);
  }

  Arena lasting_;
  Arena passing_;
  IdMap<Remembered> by_key_;
  std::vector<std::span<Ranked>> bundles_;
  bool is_placed_ = false;
  std::vector<Placed> placed_;
  std::vector<std::uint32_t> place_of_edge_;
  std::vector<std::uint32_t> first_place_;
  IdMap<std::uint32_t> seen_places_;
};

}  // namespace graft::detail
