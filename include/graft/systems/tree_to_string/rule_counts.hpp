// The distinct rules of a corpus, and how often each was seen.
#pragma once

#include <bit>
#include <cstdint>
#include <span>
#include <vector>

#include "graft/align/ghkm_links.hpp"
#include "graft/core/id_map.hpp"
#include "graft/core/interner.hpp"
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
  const Links* given_links = nullptr;
  Links trusted_links{};
};

/// Which source sides occur in more than one sentence pair. It may take one that does not for one that does.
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

  std::vector<std::uint8_t> cells_;  // 0, a mark of the one pair so far, or `repeated`.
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
  std::uint32_t last_node = no_id;
};

class RuleCounts {
 public:
  Interner<std::uint32_t> sources;
  Interner<Symbol> targets;
  Interner<Link> links;
  std::vector<CountedRule> rules;
  /// By source: a number shared by the fragments of the same words and variables, whatever their structure.
  std::vector<std::uint32_t> yield_of;

  /// Rules of one sentence pair are added together, after this.
  void start_pair(const TrainingPair& pair) { nodes_before_ += std::exchange(pair_nodes_, pair.tree.size()); }

  void add(const TrainingPair& pair, const GhkmRule& rule, const RuleLinker& linker, float share) {
    target_.clear();
    for (const Symbol symbol : rule.target) {
      target_.push_back(symbol.is_word() ? Symbol::word(pair.target[symbol.id()]) : symbol);
    }
    const std::uint32_t source = add_source(pair, rule);
    const std::uint32_t target = targets.add(target_);
    const auto [number, fresh] =
        numbers_.insert(pack_pair(source, target), static_cast<std::uint32_t>(rules.size()));
    if (fresh) rules.push_back({source, target});
    CountedRule& counted = rules[number];
    const std::uint32_t node = nodes_before_ + rule.nodes.front();
    if (counted.last_node != node) ++counted.seen;
    counted.last_node = node;
    counted.count += share;
    const RuleLinker::Weights lexical = linker.weights(rule);
    if (fresh || lexical.forward + lexical.backward > counted.lexical.forward + counted.lexical.backward) {
      linker.read_links(rule, rule.target, links_);
      counted.links = links.add(links_);
      counted.lexical = lexical;
    }
  }

  bool has(std::span<const std::uint32_t> source, std::span<const Symbol> target) const {
    const std::uint32_t number = sources.find(source);
    return number != no_id && numbers_.find(pack_pair(number, targets.find(target))) != nullptr;
  }

 private:
  std::uint32_t add_source(const TrainingPair& pair, const GhkmRule& rule) {
    fragment_.clear();
    yield_.clear();
    for (const std::uint32_t node : rule.nodes) {
      if (fragment_.arity() < rule.variables.size() && node == rule.variables[fragment_.arity()]) {
        fragment_.variable(pair.labels[node]);
        yield_.push_back(no_id);
      } else if (pair.tree.is_leaf(node)) {
        yield_.push_back(pair.source[pair.tree.span(node).begin]);
        fragment_.leaf(pair.labels[node], yield_.back());
      } else {
        fragment_.phrase(pair.labels[node], pair.tree.children(node).size());
      }
    }
    const std::uint32_t source = sources.add(fragment_.codes());
    if (source == yield_of.size()) yield_of.push_back(yields_.add(yield_));
    return source;
  }

  IdMap<std::uint32_t> numbers_;
  Interner<std::uint32_t> yields_;
  std::uint32_t nodes_before_ = 0;
  std::uint32_t pair_nodes_ = 0;
  Fragment fragment_;
  std::vector<std::uint32_t> yield_;
  std::vector<Symbol> target_;
  Links links_;
};

}  // namespace graft::tree_to_string::detail
