// The counted rules of a corpus, one source side at a time, and the totals that probabilities are taken over.
// Most rules are too rare to be wanted. They add to the totals, and are never held in a table.
#pragma once

#include <algorithm>
#include <atomic>
#include <span>
#include <tuple>
#include <vector>

#include "graft/count/detail/stamped_interner.hpp"
#include "graft/extract/discounting.hpp"
#include "graft/systems/transfer/detail/rule_keys.hpp"

namespace graft::transfer::detail {

struct Occurrence {
  std::uint32_t target;
  std::uint32_t labels;
  std::uint32_t links;
  bool aligned_nodes;
};

/// Calls `visit` for each run of occurrences that agree in `field`.
template <std::invocable<std::span<const Occurrence>> Visit>
void for_each_run(std::span<const Occurrence> all, std::uint32_t Occurrence::* field, const Visit& visit) {
  for (std::size_t first = 0, last = 0; first < all.size(); first = last) {
    while (last < all.size() && all[last].*field == all[first].*field) ++last;
    visit(all.subspan(first, last - first));
  }
}

/// Phrase pairs or nodes, by the label on each side. Any number of threads may add.
struct HeadCounts {
  std::vector<std::uint64_t> source = std::vector<std::uint64_t>(max_labels);
  std::vector<std::uint64_t> target = std::vector<std::uint64_t>(max_labels);

  static void add(std::uint64_t& count) { std::atomic_ref(count).fetch_add(1, std::memory_order_relaxed); }
  void add(LabelPair head) {
    add(source[head.source]);
    add(target[head.target]);
  }
  void add_nodes(const AlignedPair& sentence) {
    for (std::uint32_t node = 0; node < proper_size(sentence.source.tree()); ++node)
      add(source[sentence.source.label(node)]);
    for (std::uint32_t node = 0; node < proper_size(sentence.target.tree()); ++node)
      add(target[sentence.target.label(node)]);
  }
};

struct SourceRules {
  std::vector<Symbol> source;
  /// The occurrences of its wanted rules, by target, labels and links, each in the order of the corpus.
  PagedVector<Occurrence> wanted;
  // Of all its rules:
  SideTotal total;
  IdMap<std::uint32_t> by_source_labels;
  LabelPair any_head;
};

/// A count for each pair of a target side and its labels that was asked for. Most sides have only one such.
class LabelledTargets {
 public:
  /// A new target must have the next number.
  void ask_for(std::uint32_t target, std::uint32_t labels) {
    if (target == firsts_.size()) firsts_.push_back({labels, 0});
    if (firsts_[target].labels != labels) others_.insert(pack_pair(target, labels), 0);
  }
  void add(std::uint32_t target, std::uint32_t labels, std::uint32_t count) {
    if (firsts_[target].labels == labels) {
      firsts_[target].count += count;
    } else if (others_.find(pack_pair(target, labels)) != nullptr) {
      others_[pack_pair(target, labels)] += count;
    }
  }
  std::uint32_t count(std::uint32_t target, std::uint32_t labels) const {
    return firsts_[target].labels == labels ? firsts_[target].count
                                            : others_.get(pack_pair(target, labels), 0);
  }

 private:
  struct First {
    std::uint32_t labels;
    std::uint32_t count;
  };

  PagedVector<First> firsts_;
  IdMap<std::uint32_t> others_;
};

class RuleCounts {
 public:
  /// A labelling's two halves, each as a number.
  struct Halves {
    std::uint32_t source;
    std::uint32_t target;
  };

  /// Of wanted rules.
  graft::detail::StampedInterner<Symbol> targets;
  PagedVector<SideTotal> by_target;
  graft::detail::StampedInterner<LabelPair> labels;
  PagedVector<Halves> halves;
  graft::detail::StampedInterner<Link> links;

  /// For `min_count`, see ScoringOptions.
  RuleCounts(SortedRun run, std::size_t min_count) : run_(std::move(run)), min_count_(min_count) {
    if (min_count == 0) min_count_ = run_.total <= small_corpus ? 1 : 2;
    number_wanted_parts();
    total_targets();
  }

  /// How often a wanted occurrence's target side has its target labels.
  std::uint32_t target_rule_count(const Occurrence& one) const {
    return target_rules_.count(one.target, halves[one.labels].target);
  }

  /// Call it once: it frees the counts as it goes.
  template <std::invocable<const SourceRules&> Visit>
  void for_each_source(const Visit& visit) {
    SourceRules rules;
    PagedVector<std::pair<Occurrence, std::uint32_t>> distinct;
    for (RuleReader rule(run_); rule.next();) {
      rules.total.count += rule.tally().count;
      ++rules.total.partners;
      const std::uint32_t target = is_wanted(rule) ? targets.find(rule.target()) : no_id;
      rule.for_each_variant([&](const RuleVariant& one) {
        rules.by_source_labels[half(one.labels, &LabelPair::source)] += one.tally.count;
        rules.any_head = one.labels.back();
        if (target == no_id) return;
        distinct.emplace_back(
            Occurrence{target, labels.find(one.labels), links.find(one.links), one.aligned_nodes},
            one.tally.count);
      });
      if (!rule.ends_source()) continue;
      rule.read_source(rules.source);
      rule.release_read_part();
      std::ranges::sort(distinct, {}, [&](const auto& entry) { return place(entry.first); });
      for (const auto& [one, times] : distinct) rules.wanted.insert(rules.wanted.end(), times, one);
      visit(rules);
      distinct.clear();
      rules.wanted.clear();
      rules.by_source_labels.clear();
      rules.total = {};
    }
  }

 private:
  /// A word is taken to be droppable once it was seen this often without a link.
  static constexpr std::size_t min_deletions = 3;
  /// In rule occurrences.
  static constexpr std::size_t small_corpus = 3'000'000;

  bool is_wanted(const RuleReader& rule) const {
    if (rule.target().empty()) return rule.tally().count >= min_deletions;
    return rule.tally().count >= min_count_ || !rule.is_only_composed();
  }

  auto place(const Occurrence& one) const -> std::tuple<std::uint64_t, std::uint64_t, std::uint64_t, bool> {
    return {targets.first(one.target), labels.first(one.labels), links.first(one.links), one.aligned_nodes};
  }

  void number_wanted_parts() {
    for (RuleReader rule(run_); rule.next();) {
      if (!is_wanted(rule)) continue;
      const std::uint32_t target = targets.add(rule.target(), rule.tally().first);
      rule.for_each_variant([&](const RuleVariant& one) {
        links.add(one.links, one.tally.first);
        const std::uint32_t id = labels.add(one.labels, one.tally.first);
        if (id == halves.size())
          halves.push_back({half(one.labels, &LabelPair::source), half(one.labels, &LabelPair::target)});
        target_rules_.ask_for(target, halves[id].target);
      });
    }
  }

  void total_targets() {
    by_target.resize(targets.size());
    for (RuleReader rule(run_); rule.next();) {
      const std::uint32_t target = targets.find(rule.target());
      if (target == no_id) continue;
      targets.note(target, rule.tally().first);
      by_target[target].count += rule.tally().count;
      ++by_target[target].partners;
      rule.for_each_variant([&](const RuleVariant& one) {
        target_rules_.add(target, half(one.labels, &LabelPair::target), one.tally.count);
      });
    }
  }

  std::uint32_t half(std::span<const LabelPair> both, std::uint16_t LabelPair::* side) {
    half_.clear();
    for (const LabelPair& pair : both) half_.push_back(pair.*side);
    return one_sided_.add(half_);
  }

  SortedRun run_;
  std::size_t min_count_;
  Interner<std::uint16_t> one_sided_;
  LabelledTargets target_rules_;
  std::vector<std::uint16_t> half_;
};

}  // namespace graft::transfer::detail
