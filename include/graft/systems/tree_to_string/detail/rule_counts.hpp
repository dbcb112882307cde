// The distinct rules of a corpus, and how often each was seen.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <span>
#include <vector>

#include "graft/core/detail/sequence_map.hpp"
#include "graft/core/id_map.hpp"
#include "graft/core/interner.hpp"
#include "graft/count/key_counter.hpp"
#include "graft/extract/ghkm_links.hpp"
#include "graft/systems/tree_to_string/fragment.hpp"

namespace graft::tree_to_string::detail {

using graft::detail::RuleLinker;

/// Goes from Fragment::codes() back to the fragment.
inline void read_fragment(std::span<const std::uint32_t> codes, Fragment& fragment) {
  fragment.clear();
  for (std::size_t i = 0; i < codes.size(); ++i) {
    const WordId label = codes[i] >> shape_bits;
    const std::uint32_t shape = codes[i] - node_code(label, 0);
    if (shape == variable_shape) {
      fragment.variable(label);
    } else if (shape == leaf_shape) {
      fragment.leaf(label, codes[++i]);
    } else {
      fragment.phrase(label, shape - leaf_shape);
    }
  }
}

/// A binarised tree and its translation, as ids.
struct TrainingPair {
  PhraseTree tree;
  std::vector<WordId> labels;  // By node.
  std::span<const WordId> source;
  std::span<const WordId> target;
};

/// Estimates which source sides occur in more than one sentence pair, in a byte for each hash. It only
/// decides which rules are composed into larger ones, so an error changes how many rules are extracted, and
/// never confuses two of them. Sides that share a byte pass as repeated, and one repeat in 254 goes
/// unnoticed.
class RepeatedSources {
 public:
  explicit RepeatedSources(std::size_t source_words) : cells_(std::bit_ceil(source_words * 16 + 1024)) {}

  void add(std::size_t pair_number, const TrainingPair& pair, const GhkmRule& rule) {
    std::uint8_t& cell = cells_[place(pair, rule)];
    const auto mark = static_cast<std::uint8_t>(1 + pair_number % (repeated - 1));
    cell = cell == 0 || cell == mark ? mark : repeated;
  }
  bool contains(const TrainingPair& pair, const GhkmRule& rule) const {
    return cells_[place(pair, rule)] == repeated;
  }

 private:
  static constexpr std::uint8_t repeated = UINT8_MAX;

  std::size_t place(const TrainingPair& pair, const GhkmRule& rule) const {
    std::uint64_t hash = 0;
    for (const std::uint32_t node : rule.nodes) hash = hash_values(hash + pair.labels[node]);
    for (const std::uint32_t position : rule.source_words) hash = hash_values(hash + pair.source[position]);
    return hash & (cells_.size() - 1);
  }

  PagedVector<std::uint8_t> cells_;  // 0, a mark of the one pair so far, or `repeated`.
};

/// Counts the rules of one sentence pair. Refers to its arguments.
class PairCounter {
 public:
  /// Shares are whole numbers of these, so that their sums are exact in any order.
  static constexpr std::uint32_t whole = 6;

  PairCounter(const TrainingPair& pair, KeyCounter& counter) : pair_(pair), counter_(counter) {}

  /// A key is a fragment, a target side, links, and then the two lexical weights, the share, and whether the
  /// rule is new at its node.
  void add(const GhkmRule& rule, const RuleLinker& linker, std::uint32_t share) {
    target_.clear();
    for (const Symbol symbol : rule.target) {
      target_.push_back(symbol.is_word() ? Symbol::word(pair_.target[symbol.id()]) : symbol);
    }
    spell_source(rule);
    const auto codes = fragment_.codes();
    both_sides_.assign(1, static_cast<std::uint32_t>(codes.size()));
    both_sides_.insert(both_sides_.end(), codes.begin(), codes.end());
    for (const Symbol symbol : target_) both_sides_.push_back(std::bit_cast<std::uint32_t>(symbol));
    const std::uint32_t node = rule.nodes.front();
    const bool new_node = std::exchange(last_nodes_.insert(both_sides_, no_id).first, node) != node;
    const RuleLinker::Weights lexical = linker.weights(rule);
    linker.read_links(rule, rule.target, links_);
    counter_.add(codes, target_, links_,
                 std::array{std::bit_cast<std::uint32_t>(lexical.forward),
                            std::bit_cast<std::uint32_t>(lexical.backward), share, new_node ? 1U : 0U});
  }

 private:
  void spell_source(const GhkmRule& rule) {
    fragment_.clear();
    for (const std::uint32_t node : rule.nodes) {
      if (fragment_.arity() < rule.variables.size() && node == rule.variables[fragment_.arity()]) {
        fragment_.variable(pair_.labels[node]);
      } else if (pair_.tree.is_leaf(node)) {
        fragment_.leaf(pair_.labels[node], pair_.source[pair_.tree.span(node).begin]);
      } else {
        fragment_.phrase(pair_.labels[node], pair_.tree.children(node).size());
      }
    }
  }

  const TrainingPair& pair_;
  KeyCounter& counter_;
  /// This maps the two sides of each rule to the node at which the rule was last found.
  graft::detail::SequenceMap<std::uint32_t, std::uint32_t> last_nodes_;
  std::vector<std::uint32_t> both_sides_;
  Fragment fragment_;
  std::vector<Symbol> target_;
  Links links_;
};

struct CountedRule {
  std::uint32_t source = 0;
  std::uint32_t target = 0;
  /// The links that gave the best lexical weights.
  std::uint32_t links = no_id;
  RuleLinker::Weights lexical{};
  /// The tree nodes that gave it, and their share of the readings of their sentence pairs.
  std::uint32_t seen = 0;
  float count = 0;
  graft::detail::Stamp first = UINT64_MAX;
};

class RuleCounts {
 public:
  /// Sorted.
  RaggedArray<std::uint32_t> sources;
  Interner<Symbol> targets;
  Interner<Link> links;
  /// By source.
  PagedVector<CountedRule> rules;
  /// By source: a number shared by the fragments of the same words and variables, whatever their structure.
  PagedVector<std::uint32_t> yield_of;

  explicit RuleCounts(const graft::detail::SortedRun& run) {
    Interner<std::uint32_t> yields;
    std::vector<std::uint32_t> codes;
    std::vector<Symbol> target;
    Links rule_links;
    std::vector<std::uint32_t> facts;
    graft::detail::Stamp links_first = 0;
    for (graft::detail::RunReader reader(run); reader.next();) {
      graft::detail::KeyReader fields(reader.key());
      fields.read(codes);
      if (reader.is_new(fields)) {
        sources.push_back(codes);
        yield_of.push_back(yields.add(yield(codes)));
      }
      fields.read(target);
      if (reader.is_new(fields))
        rules.push_back({static_cast<std::uint32_t>(sources.size() - 1), targets.add(target)});
      fields.read(rule_links);
      fields.read(facts);
      const auto [times, first] = reader.tally();
      CountedRule& rule = rules.back();
      rule.count += static_cast<float>(static_cast<double>(times) * facts[2] / PairCounter::whole);
      rule.seen += times * facts[3];
      rule.first = std::min(rule.first, first);
      const RuleLinker::Weights lexical{std::bit_cast<float>(facts[0]), std::bit_cast<float>(facts[1])};
      if (rule.links == no_id || std::pair(lexical.forward + lexical.backward, ~first) >
                                     std::pair(rule.lexical.forward + rule.lexical.backward, ~links_first)) {
        rule.links = links.add(rule_links);
        rule.lexical = lexical;
        links_first = first;
      }
    }
  }

  bool has(std::span<const std::uint32_t> source, std::span<const Symbol> target) const {
    const auto found =
        std::ranges::equal_range(rules, source, std::ranges::lexicographical_compare,
                                 [&](const CountedRule& rule) { return sources[rule.source]; });
    return !found.empty() && std::ranges::count(found, targets.find(target), &CountedRule::target) > 0;
  }

 private:
  std::span<const std::uint32_t> yield(std::span<const std::uint32_t> codes) {
    yield_.clear();
    for (std::size_t i = 0; i < codes.size(); ++i) {
      const std::uint32_t shape = codes[i] % (1U << shape_bits);
      if (shape == variable_shape) yield_.push_back(no_id);
      if (shape == leaf_shape) yield_.push_back(codes[++i]);
    }
    return yield_;
  }

  std::vector<std::uint32_t> yield_;
};

}  // namespace graft::tree_to_string::detail
