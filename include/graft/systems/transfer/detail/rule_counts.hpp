// The counted rules of a corpus, one source side at a time, and the totals that probabilities are taken over.
// Most rules are too rare to be wanted. They add to the totals, and are never held in a table.
#pragma once

#include <algorithm>
#include <array>
#include <atomic>
#include <span>
#include <tuple>
#include <vector>

#include "graft/count/detail/counter.hpp"
#include "graft/count/detail/stamped_interner.hpp"
#include "graft/extract/discounting.hpp"
#include "graft/systems/transfer/extraction.hpp"

namespace graft::transfer::detail {

using graft::detail::Counter;
using graft::detail::SortedRun;

struct Occurrence {
  std::uint32_t target;
  std::uint32_t labels;
  std::uint32_t links;
  bool aligned_nodes;
  bool composed;
};

/// Calls `visit` for each run of occurrences that agree in `field`.
template <std::invocable<std::span<const Occurrence>> Visit>
void for_each_run(std::span<const Occurrence> all, std::uint32_t Occurrence::* field, const Visit& visit) {
  for (std::size_t first = 0, last = 0; first < all.size(); first = last) {
    while (last < all.size() && all[last].*field == all[first].*field) ++last;
    visit(all.subspan(first, last - first));
  }
}

inline void count_rule(const ExtractedRule& rule, Counter& counter) {
  const std::array kind{(rule.aligned_nodes ? 1U : 0U) | (rule.composed ? 2U : 0U)};
  counter.add(rule.source, rule.target, kind, rule.labels, rule.links);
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
  std::uint32_t any_labels = 0;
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
  RuleCounts(SortedRun run, std::size_t min_count) : run_(std::move(run)) {
    if (min_count == 0) min_count = run_.total <= small_corpus ? 1 : 2;
    choose_rules(min_count);
    total_targets();
  }

  /// How often a wanted occurrence's target side has its target labels.
  std::uint32_t target_rule_count(const Occurrence& one) const {
    return target_rules_.get(target_rule(one.target, one.labels), 0);
  }

  /// Call it once: it frees the counts as it goes.
  template <std::invocable<const SourceRules&> Visit>
  void for_each_source(const Visit& visit) {
    SourceRules rules;
    PagedVector<std::pair<Occurrence, std::uint32_t>> distinct;
    graft::detail::RunReader reader(run_);
    graft::detail::SpentMemory spent(records_.data());
    for (const Record& record : records_) {
      reader.next();
      if (record.starts_source) graft::detail::KeyReader(reader.key()).read(rules.source);
      const std::uint32_t count = reader.tally().count;
      rules.total.count += count;
      rules.total.partners += record.starts_rule ? 1 : 0;
      rules.by_source_labels[halves[record.labels].source] += count;
      rules.any_labels = record.labels;
      if (record.wanted) distinct.emplace_back(record.occurrence(), count);
      if (&record != &records_.back() && !(&record + 1)->starts_source) continue;
      reader.release_read_part();
      spent.release_before(&record);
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

  /// One for each key of the run. The target is no_id if no wanted rule has it.
  struct Record {
    static constexpr std::uint32_t id_limit = 1U << 29U;

    std::uint32_t target;
    std::uint32_t labels : 29;
    bool starts_source : 1;
    bool starts_rule : 1;
    bool wanted : 1;
    std::uint32_t links : 29;
    bool aligned_nodes : 1;
    bool composed : 1;

    Occurrence occurrence() const { return {target, labels, links, aligned_nodes, composed}; }
  };

  std::uint64_t target_rule(std::uint32_t target, std::uint32_t labelling) const {
    return pack_pair(target, halves[labelling].target);
  }
  auto place(const Occurrence& one) const
      -> std::tuple<std::uint64_t, std::uint64_t, std::uint64_t, bool, bool> {
    return {targets.first(one.target), labels.first(one.labels), links.first(one.links), one.aligned_nodes,
            one.composed};
  }

  void choose_rules(std::size_t min_count) {
    std::vector<Symbol> target;
    std::vector<std::uint32_t> kind;
    std::vector<LabelPair> labelling;
    std::vector<Link> rule_links;
    std::size_t first = 0;
    std::size_t count = 0;
    bool composed = true;
    bool starts_source = true;
    std::size_t keys = 0;
    for (graft::detail::RunReader all(run_); all.next();) ++keys;
    records_.reserve(keys);
    graft::detail::RunReader reader(run_);
    for (bool more = reader.next(); more;) {
      graft::detail::KeyReader fields(reader.key());
      fields.skip();
      const graft::detail::KeyReader source = fields;
      fields.read(target);
      const graft::detail::KeyReader rule = fields;
      fields.read(kind);
      fields.read(labelling);
      fields.read(rule_links);
      const Occurrence one{no_id, add_labels(labelling, reader.tally().first),
                           links.add(rule_links, reader.tally().first), (kind[0] & 1U) != 0,
                           (kind[0] & 2U) != 0};
      if (std::max(one.labels, one.links) >= Record::id_limit) throw Error("a table would pass 2^29 items");
      records_.push_back(
          {no_id, one.labels, starts_source, count == 0, false, one.links, one.aligned_nodes, one.composed});
      count += reader.tally().count;
      composed = composed && one.composed;
      more = reader.next();
      starts_source = reader.is_new(source);
      if (more && !reader.is_new(rule)) continue;
      if (target.empty() ? count >= min_deletions : count >= min_count || !composed) {
        want(target, std::span(records_).subspan(first));
      }
      first = records_.size();
      count = 0;
      composed = true;
    }
  }

  void want(std::span<const Symbol> target, std::span<Record> rule) {
    const std::uint32_t id = targets.add(target, UINT64_MAX);
    for (Record& record : rule) {
      record.wanted = true;
      record.target = id;
      target_rules_.insert(target_rule(id, record.labels), 0);
    }
  }

  void total_targets() {
    by_target.resize(targets.size());
    std::vector<Symbol> target;
    std::uint32_t id = no_id;
    graft::detail::RunReader reader(run_);
    for (const Record& record : records_) {
      reader.next();
      if (record.wanted) {
        id = record.target;
      } else if (record.starts_rule) {
        graft::detail::KeyReader fields(reader.key());
        fields.skip();
        fields.read(target);
        id = targets.find(target);
      }
      if (id == no_id) continue;
      targets.note(id, reader.tally().first);
      by_target[id].count += reader.tally().count;
      by_target[id].partners += record.starts_rule ? 1 : 0;
      const std::uint64_t key = target_rule(id, record.labels);
      if (target_rules_.find(key) != nullptr) target_rules_[key] += reader.tally().count;
    }
  }

  std::uint32_t add_labels(std::span<const LabelPair> both, graft::detail::Stamp stamp) {
    const std::uint32_t id = labels.add(both, stamp);
    if (id == halves.size())
      halves.push_back({half(both, &LabelPair::source), half(both, &LabelPair::target)});
    return id;
  }

  std::uint32_t half(std::span<const LabelPair> both, std::uint16_t LabelPair::* side) {
    std::vector<std::uint16_t> one;
    for (const LabelPair& pair : both) one.push_back(pair.*side);
    return one_sided_.add(one);
  }

  SortedRun run_;
  PagedVector<Record> records_;
  Interner<std::uint16_t> one_sided_;
  IdMap<std::uint32_t> target_rules_;
};

}  // namespace graft::transfer::detail
