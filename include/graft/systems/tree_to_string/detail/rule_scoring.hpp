// Turns counted rules into a table's columns. docs/systems/tree-to-string.md says what each one means.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <string_view>
#include <vector>

#include "graft/extract/discounting.hpp"
#include "graft/systems/tree_to_string/detail/rule_counts.hpp"
#include "graft/systems/tree_to_string/tables.hpp"

namespace graft::tree_to_string::detail {

struct TrainedColumn {
  std::string_view name;
  double weight;
};

inline constexpr std::array<TrainedColumn, 12> trained_columns{{{"forward", 0.11},
                                                                {"backward", 0.13},
                                                                {"flatforward", 0.17},
                                                                {"flatbackward", 0.1},
                                                                {"lexforward", 0},
                                                                {"lexbackward", 0.03},
                                                                {"words", 0.7},
                                                                {"rules", -0.55},
                                                                {"rare", -0.55},
                                                                {"dropped", -0.7},
                                                                {"inserted", -0.15},
                                                                {"backoff", 0.1}}};

struct TrainedScores {
  float forward = 0;
  float backward = 0;
  float flat_forward = 0;
  float flat_backward = 0;
  RuleLinker::Weights lexical{};
  float words = 0;
  float rare = 0;
  float dropped = 0;
  float inserted = 0;
  float backoff = 0;

  std::array<float, trained_columns.size()> row() const {
    return {forward, backward, flat_forward, flat_backward, lexical.forward, lexical.backward,
            words,   1,        rare,         dropped,       inserted,        backoff};
  }
};

/// P(outcome | condition) by absolute discounting. What is taken off goes to a given lower-order probability.
class DiscountedCounts {
 public:
  struct Count {
    float value = 0;
    std::uint32_t seen = 0;

    float discount() const {
      constexpr std::array discounts{0.85F, 1.2F, 1.5F};
      return value * discounts[std::min(seen, 3U) - 1] / static_cast<float>(seen);
    }
  };

  void add(std::uint32_t condition, Count count) {
    if (condition >= totals_.size()) totals_.resize(condition + 1);
    totals_[condition].count += count.value;
    totals_[condition].spare += count.discount();
  }
  float log_probability(std::uint32_t condition, Count count, float log_lower) const {
    const Total& total = totals_[condition];
    return static_cast<float>(
        std::log(discounted_count(count.value, count.discount(), total.spare, log_lower) / total.count));
  }

 private:
  struct Total {
    double count = 0;
    double spare = 0;
  };
  PagedVector<Total> totals_;
};

/// Refers to the counts.
class RuleScorer {
 public:
  explicit RuleScorer(const RuleCounts& counts) : counts_(&counts) {
    IdMap<std::uint32_t> numbers;
    PagedVector<const CountedRule*> firsts;
    flat_of_.reserve(counts.rules.size());
    for (const CountedRule& rule : counts.rules) {
      by_source_.add(rule.source, {rule.count, rule.seen});
      by_target_.add(rule.target, {rule.count, rule.seen});
      const auto [number, fresh] = numbers.insert(pack_pair(counts.yield_of[rule.source], rule.target),
                                                  static_cast<std::uint32_t>(flat_.size()));
      if (fresh) {
        flat_.emplace_back();
        firsts.push_back(&rule);
      }
      flat_of_.push_back(number);
      flat_[number].value += rule.count;
      flat_[number].seen += rule.seen;
    }
    for (std::size_t number = 0; number < flat_.size(); ++number) {
      flat_by_source_.add(counts.yield_of[firsts[number]->source], flat_[number]);
      flat_by_target_.add(firsts[number]->target, flat_[number]);
    }
  }

  /// Adds the `most` likeliest rules of each fragment, unless it was seen once and passes `singleton_size`
  /// words.
  void add_rules(std::size_t most, std::size_t singleton_size, TablesBuilder& builder) const {
    const std::span<const CountedRule> rules = counts_->rules;
    Fragment fragment;
    std::vector<std::pair<std::uint32_t, TrainedScores>> bundle;
    for (std::uint32_t source = 0, next = 0; source < counts_->sources.size(); ++source) {
      read_fragment(counts_->sources[source], fragment);
      bundle.clear();
      for (; next < rules.size() && rules[next].source == source; ++next) {
        bundle.emplace_back(next, score(next, fragment));
      }
      if (bundle.size() == 1 && rules[next - 1].seen == 1 && fragment.word_count() > singleton_size) continue;
      std::ranges::sort(bundle, {}, [&](const auto& entry) {
        return std::pair(-entry.second.forward - 0.2F * entry.second.lexical.backward,
                         rules[entry.first].first);
      });
      bundle.resize(std::min(bundle.size(), most));
      for (const auto& [rule, scores] : bundle) {
        builder.add(fragment,
                    {counts_->targets[rules[rule].target], scores.row(), counts_->links[rules[rule].links]});
      }
    }
  }

 private:
  TrainedScores score(std::uint32_t number, const Fragment& fragment) const {
    const CountedRule& rule = counts_->rules[number];
    const DiscountedCounts::Count own{rule.count, rule.seen};
    const DiscountedCounts::Count flat = flat_[flat_of_[number]];
    TrainedScores scores{.lexical = rule.lexical, .rare = 1 / static_cast<float>(rule.seen)};
    // A lexical weight leaves out length and order, so as a probability it is too high.
    const float shape = -0.7F * static_cast<float>(1 + fragment.arity());
    scores.flat_forward =
        flat_by_source_.log_probability(counts_->yield_of[rule.source], flat, rule.lexical.forward + shape);
    scores.flat_backward = flat_by_target_.log_probability(rule.target, flat, rule.lexical.backward + shape);
    scores.forward = by_source_.log_probability(rule.source, own, scores.flat_forward);
    scores.backward = by_target_.log_probability(rule.target, own, scores.flat_backward + 3 * shape);
    scores.words = static_cast<float>(counts_->targets[rule.target].size() - fragment.arity());
    const std::span<const Link> links = counts_->links[rule.links];
    scores.dropped = static_cast<float>(fragment.word_count()) - distinct(links, &Link::source);
    scores.inserted = scores.words - distinct(links, &Link::target);
    return scores;
  }

  static float distinct(std::span<const Link> links, std::uint16_t Link::* side) {
    float count = 0;
    for (const Link& link : links) count += &*std::ranges::find(links, link.*side, side) == &link ? 1 : 0;
    return count;
  }

  const RuleCounts* counts_;
  PagedVector<DiscountedCounts::Count> flat_;
  PagedVector<std::uint32_t> flat_of_;
  DiscountedCounts by_source_;
  DiscountedCounts by_target_;
  DiscountedCounts flat_by_source_;
  DiscountedCounts flat_by_target_;
};

}  // namespace graft::tree_to_string::detail
