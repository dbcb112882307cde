// The rules of each edge, scored as far as they can be without their tails and sorted best first. Rules that
// a feature refuses are left out. The features that need only the rule score each bundle once, and if the
// bundle has a key and recurs, those scores are remembered from sentence to sentence, up to a fixed amount of
// memory. PlacedRules then adds the scores of the features that read the input.
#pragma once

#include <span>
#include <vector>

#include "graft/core/arena.hpp"
#include "graft/core/id_map.hpp"
#include "graft/search/detail/placed_rules.hpp"
#include "graft/search/detail/rule_checks.hpp"
#include "graft/search/forest.hpp"
#include "graft/search/scoring_steps.hpp"

namespace graft::detail {

template <Rule R, AnyFeatureSet Features>
class RankedBundles {
 public:
  using Ranked = typename PlacedRules<R, Features>::Ranked;

  /// With `bundles_have_one_place`, the caller promises that edges which share a bundle have the same Place.
  /// All that is referred to must outlive the calls for this sentence.
  void rank(const Forest<R>& forest, Features& features, ForestPlaces& places, bool bundles_have_one_place,
            Ranking ranking) {
    if (remembered_.bytes() > remembered_bytes_limit || by_key_.size() > most_keys) forget();
    this_sentence_.clear();
    const Reads reads = features.template ranking_reads<R>();
    is_placed_ = reads > Reads::rule;
    bundles_.clear();
    prefetch_rules(forest);
    for (std::uint32_t id = 0; id < forest.bundle_count(); ++id)
      bundles_.push_back(recall(forest, BundleId{id}, features));
    if constexpr (Features::template reads_input<R>) {
      if (is_placed_)
        placed_.place(forest, bundles_, features, places, bundles_have_one_place ? Reads::rule : reads,
                      ranking);
    }
  }

  /// Under lazy ranking, it returns only the rules that have all their scores so far.
  std::span<const Ranked> of(EdgeId edge, BundleId bundle) const {
    return Features::template reads_input<R> && is_placed_ ? placed_.of(edge)
                                                           : bundles_[static_cast<std::uint32_t>(bundle)];
  }

  /// Its contract is that of PlacedRules::at().
  [[gnu::always_inline]] const Ranked& at(EdgeId edge, BundleId bundle, std::uint32_t rank) {
    if constexpr (Features::template reads_input<R>) {
      if (is_placed_) return placed_.at(edge, rank);
    }
    return bundles_[static_cast<std::uint32_t>(bundle)][rank];
  }

  /// Returns the score that the features which need only the rule gave to the rule at this position of a
  /// bundle.
  double rule_alone_score(BundleId bundle, std::uint32_t index) const {
    for (const Ranked& rule : bundles_[static_cast<std::uint32_t>(bundle)]) {
      if (rule.index == index) return rule.score;
    }
    return impossible;
  }

  /// Returns the score plus the estimate of the first rule that of() gives for the edge.
  double heuristic(EdgeId edge, BundleId bundle) const {
    const auto rules = of(edge, bundle);
    return rules.empty() ? impossible : rules.front().heuristic();
  }

  void forget() {
    by_key_.clear();
    remembered_.clear();
  }

 private:
  static constexpr std::size_t remembered_bytes_limit = std::size_t{64} << 20U;
  /// Until this many bytes are remembered, every bundle is. After that, a bundle must have been seen
  /// `sightings_to_keep` times.
  static constexpr std::size_t bytes_kept_at_first_sight = std::size_t{1} << 20U;
  static constexpr std::uint32_t sightings_to_keep = 3;
  /// A key takes some 50 bytes even if its bundle is not kept.
  static constexpr std::size_t most_keys = 1'000'000;

  struct Remembered {
    std::span<Ranked> rules{};
    std::uint64_t fingerprint = 0;
    /// What the bundle takes in the arena, or 0 if it has been seen but is not kept.
    std::uint32_t bytes = 0;
    std::uint32_t sightings = 0;
  };

  /// Rules are scattered over their table. In a loop that only prefetches them, their cache misses overlap.
  void prefetch_rules(const Forest<R>& forest) const {
    for (std::uint32_t id = 0; id < forest.bundle_count(); ++id) {
      by_key_.prefetch(forest.bundle(BundleId{id}).key);
      if constexpr (requires(const R& rule) { rule.prefetch(); }) {
        const std::span<const R> rules = forest.rules(BundleId{id});
        for (const R& rule : is_placed_ ? rules : rules.first(1)) rule.prefetch();
        rules.back().prefetch();
      }
    }
  }

  std::span<Ranked> recall(const Forest<R>& forest, BundleId id, Features& features) {
    const std::uint32_t key = forest.bundle(id).key;
    if (key == no_id) return prepare(forest, id, features, this_sentence_);
    const std::uint64_t print = fingerprint(forest, id);
    Remembered& known = by_key_.insert(key, {.fingerprint = print}).first;
    if (known.fingerprint != print) throw_reused_key(forest, key, target_of(forest.rules(id).front()));
    if (known.bytes > 0) {
      prefetch_remembered(known);
      return known.rules;
    }
    // Most bundles of a large table are never seen again, and would only push the others out of the cache.
    if (++known.sightings < sightings_to_keep && remembered_.bytes() > bytes_kept_at_first_sight)
      return prepare(forest, id, features, this_sentence_);
    const std::size_t bytes_before = remembered_.bytes();
    known.rules = prepare(forest, id, features, remembered_);
    known.bytes =
        static_cast<std::uint32_t>(std::min(remembered_.bytes() - bytes_before, remembered_bytes_limit));
    return known.rules;
  }

  /// The search starts with a bundle's first rules and with the results of the features' prepare() hooks. In
  /// the arena, those results follow the last rule.
  static void prefetch_remembered(const Remembered& known) {
    const auto* const first = reinterpret_cast<const std::byte*>(known.rules.data());
    constexpr std::size_t of_rules = 400;
    constexpr std::size_t of_prepared = 200;
    const std::size_t own = known.rules.size_bytes();
    prefetch_bytes(first, std::min(own, of_rules));
    if (known.bytes > own) prefetch_bytes(first + own, std::min(known.bytes - own, of_prepared));
  }

  [[gnu::noinline]] std::span<Ranked> prepare(const Forest<R>& forest, BundleId id, Features& features,
                                              Arena& arena) {
    const std::span<const R> rules = forest.rules(id);
    const std::span<Ranked> ranked = arena.allocate<Ranked>(rules.size());
    const std::size_t arity = rules.front().arity();
    for (const R& rule : rules) {
      check_rule(forest, rule, arity);
      features.prefetch_rule(rule);
    }
    for (std::uint32_t index = 0; index < rules.size(); ++index) {
      Ranked& entry = ranked[index];
      entry.index = index;
      entry.score = features.prepare(rules[index], arena, entry.prepared);
      entry.estimate = static_cast<float>(features.estimate_rule(rules[index]));
    }
    return sort_(ranked);
  }

  Arena remembered_;
  Arena this_sentence_;
  RuleSorter sort_;
  IdMap<Remembered> by_key_;
  std::vector<std::span<Ranked>> bundles_;
  bool is_placed_ = false;
  PlacedRules<R, Features> placed_;
};

}  // namespace graft::detail
