// Scores and prunes the extracted rules, a share of the source words at a time, and joins the shares into a
// table.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <string>
#include <vector>

#include "graft/core/detail/sequence_map.hpp"
#include "graft/extract/discounting.hpp"
#include "graft/extract/hierarchical.hpp"
#include "graft/extract/word_scorer.hpp"
#include "graft/systems/hiero/tables.hpp"

namespace graft::hiero::detail {

enum Column : std::size_t {
  direct,
  inverse,
  lexical,
  lexical_inverse,
  model1,
  model1_inverse,
  rarity,
  coherence,
  inserted,
  dropped,
  loose,
  gloss,
  unknown,
  pieces,
  unit,
  width,
  straight,
  inverted,
  column_count
};
static_assert(width + 1 == Tables::trained_columns);
using Scores = std::array<float, column_count>;

/// With the weights that they have until the model is tuned.
inline constexpr std::array<std::pair<std::string_view, double>, column_count> columns{
    {{"direct", 0.06},
     {"inverse", 0.12},
     {"lex", -0.02},
     {"lexinverse", 0},
     {"model1", 0.01},
     {"model1inverse", 0.01},
     {"rarity", -0.25},
     {"coherence", 0.18},
     {"inserted", -0.25},
     {"dropped", -0.15},
     {"loose", -0.15},
     {"gloss", -0.2},
     {"unknown", -1},
     {"pieces", -0.05},
     {"unit", 0.25},
     {"width", 0},
     {"straight", -0.4},
     {"inverted", -0.2}}};

inline std::vector<std::string> column_names() {
  const auto names = columns | std::views::keys;
  return {names.begin(), names.end()};
}

/// The rules of a source side are ranked by this.
inline float pruning_score(const Scores& scores) { return scores[direct] + 0.3F * scores[model1_inverse]; }

/// Whether a huge corpus can spare a rule that it has only once. Most of its rules are of that kind. A loose
/// one has a tight twin, a poor one is hardly tried, and a phrase of common words can be made of their rules.
inline bool is_needless_singleton(const ExtractedSide& side, const Scores& scores, float best_score) {
  constexpr float widest_gap = 3;
  constexpr std::size_t common_count = 30;
  if (side.source.size() == 1) return false;
  return scores[loose] > 0.5F || pruning_score(scores) < best_score - widest_gap ||
         (side.source.size() > 2 && count_variables(side.source) == 0 &&
          side.rarest_word_count > common_count);
}

/// A count, and what the discount takes off it.
struct Count {
  float whole = 0;
  float spare = 0;

  void add(Count other) { *this = {whole + other.whole, spare + other.spare}; }
  float log_share_of(Count total, float log_lower) const {
    return static_cast<float>(std::log(discounted_count(whole, spare, total.spare, log_lower) / total.whole));
  }
};

using TargetCounts = graft::detail::SequenceMap<Symbol, Count>;

struct ShareOptions {
  std::size_t targets;
  float discount;
  bool prunes_singletons;
};

/// The rules of some first words. Their inverse probabilities wait for the counts of all the others.
struct Share {
  RaggedArray<Symbol> sides;
  PackedRules rules{column_names()};
  /// For the whole corpus: of each rule, and of each target side, also in the rules that were not kept.
  PagedVector<Count> counts;
  TargetCounts target_counts;

  template <Archive A>
  void serialize(A& archive) {
    archive(sides, rules, counts, target_counts);
  }

  void add(const ExtractedSide& side, const WordScorer& scorer, const ShareOptions& options) {
    const float scale = static_cast<float>(side.occurrences) / static_cast<float>(side.sampled);
    const auto count_of = [&](const ExtractedRule& rule, float times) {
      return Count{rule.count * times, options.discount * std::min(rule.count, 1.0F) * times};
    };
    Count total;
    for (const ExtractedRule& rule : side.rules) {
      total.add(count_of(rule, 1));
      target_counts[rule.target].add(count_of(rule, scale));
    }
    std::vector<std::pair<Scores, const ExtractedRule*>> scored;
    for (const ExtractedRule& rule : side.rules) {
      const WordScores words = scorer.score(side.source, rule.target, rule.links);
      scored.push_back(
          {{count_of(rule, 1).log_share_of(total, words.lexical), 0, words.lexical, words.lexical_inverse,
            words.model1, words.model1_inverse, std::exp(1 - std::max(rule.count * scale, 1.0F)),
            std::log(total.whole / static_cast<float>(side.sampled)),
            unlinked(rule.target, rule.links, &Link::target),
            unlinked(side.source, rule.links, &Link::source), rule.loose / rule.count,
            rule.gloss / rule.count},
           &rule});
    }
    std::ranges::sort(scored, {},
                      [](const auto& one) { return std::pair(-pruning_score(one.first), one.second); });
    scored.resize(std::min(scored.size(), options.targets));
    if (options.prunes_singletons) {
      std::erase_if(scored, [&, best = pruning_score(scored.front().first)](const auto& one) {
        return one.second->count * scale <= 1 && is_needless_singleton(side, one.first, best);
      });
      if (scored.empty()) return;
    }
    for (const auto& [scores, rule] : scored) {
      rules.add_rule({rule->target, scores, rule->links}, Precision::rounded);
      counts.push_back(count_of(*rule, scale));
    }
    rules.close_bundle();
    sides.push_back(side.source);
  }

  static float unlinked(std::span<const Symbol> symbols, std::span<const Link> links,
                        std::uint16_t Link::* end) {
    std::uint32_t linked = 0;
    for (const Link link : links) linked |= 1U << (link.*end);
    return static_cast<float>(std::ranges::count_if(symbols, &Symbol::is_word) - std::popcount(linked));
  }
};

inline std::vector<float> indicator(Column column) {
  std::vector<float> scores(column + 1);
  scores.back() = 1;
  return scores;
}

/// Adds the two rules of Wu's (1997) bracketing grammar, which join any two phrases in either order.
inline void add_bracketing_rules(PackedRules& rules, PackedGrammar::Builder& grammar) {
  const Symbol first = Symbol::variable(0);
  const Symbol second = Symbol::variable(1);
  rules.add_rule({std::array{first, second}, indicator(straight)});
  rules.add_rule({std::array{second, first}, indicator(inverted)});
  rules.close_bundle();
  const Symbol gap = Symbol::variable(Tables::phrase);
  grammar.add(Tables::phrase, std::array{gap, gap});
}

inline void join_shares(std::span<Share> shares, bool has_bracketing, Tables& tables) {
  constexpr std::uint32_t prefetch_distance = 8;
  TargetCounts totals;
  for (Share& share : shares) {
    const TargetCounts counts = std::exchange(share.target_counts, {});
    for (std::uint32_t target = 0; target < counts.size(); ++target) {
      if (target + prefetch_distance < counts.size()) totals.prefetch(counts.key(target + prefetch_distance));
      totals[counts.key(target)].add(counts.value(target));
    }
  }
  PackedGrammar::Builder grammar;
  tables.rules = PackedRules(column_names());
  Arena arena;
  for (Share& given : shares) {
    const Share share = std::exchange(given, {});
    auto count = share.counts.begin();
    for (std::uint32_t side = 0; side < share.sides.size(); ++side, arena.clear()) {
      for (const TableRule& rule : share.rules.bundle(side, arena)) {
        Scores scores{};
        std::ranges::copy(rule.scores(), scores.begin());
        scores[inverse] = count++->log_share_of(totals[rule.target()], scores[lexical_inverse]);
        tables.rules.add_rule({rule.target(), scores, rule.links()}, Precision::rounded);
      }
      tables.rules.close_bundle();
      grammar.add(Tables::phrase, share.sides[side]);
    }
  }
  totals = {};
  if (has_bracketing) add_bracketing_rules(tables.rules, grammar);
  tables.grammar = std::move(grammar).build();
}

}  // namespace graft::hiero::detail
