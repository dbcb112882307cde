// GHKM rules of an aligned tree and string (Galley, Hopkins, Knight and Marcu 2004; composed rules: Galley et
// al. 2006).
//
// A node is on the frontier when it has a linked word, and no word outside it is linked into the stretch of
// the target that its own links span. The root always is. A rule is the fragment between a frontier node and
// a cut of frontier nodes under it, which are its variables; it is minimal when the cut is the nearest one.
#pragma once

#include <algorithm>
#include <concepts>
#include <cstdint>
#include <numeric>
#include <span>
#include <type_traits>
#include <utility>
#include <vector>

#include "graft/core/link.hpp"
#include "graft/search/rule.hpp"
#include "graft/tree/phrase_tree.hpp"

namespace graft {

/// Where a target word without a link goes: to the lowest rule that spans it anyway, or with the linked word
/// to its left or right. Source words without a link always go to the rule above them.
enum class Attachment { top, left, right };

/// A tree fragment, and the target side that it translates to.
struct GhkmRule {
  /// The fragment in pre-order, variables included.
  std::vector<std::uint32_t> nodes;
  /// The cut, left to right.
  std::vector<std::uint32_t> variables;
  /// Positions of the rule's own source words.
  std::vector<std::uint32_t> source_words;
  /// A word's id is its position in the target sentence.
  std::vector<Symbol> target;
};

/// How large a rule that is composed of minimal ones may be.
struct CompositionLimits {
  /// Most minimal rules in one. A rule that only passes on its one variable is not counted, and is
  /// never the top of a larger one.
  std::size_t parts = 4;
  /// Most source words and variables in a composed rule.
  std::size_t symbols = 6;
  /// Most variables in a composed rule.
  std::size_t variables = 2;
  /// A node of at most this many words also gives its rule without variables, whatever its parts.
  std::size_t phrase_words = 0;
  /// Most rules from one node; those with fewer parts come first.
  std::size_t rules = 200;
};

/// Refers to the tree, which must outlive it.
class GhkmFrontier {
 public:
  /// Throws UsageError for an empty tree or a link outside the pair.
  GhkmFrontier(const PhraseTree& tree, std::size_t target_length, std::span<const Link> links,
               Attachment attachment = Attachment::top)
      : tree_(&tree), yields_(tree.size()), contains_(tree.size()) {
    if (tree.empty()) throw UsageError("an empty tree has no rules");
    std::vector<std::uint32_t> links_before(target_length + 1);
    std::vector<std::uint32_t> links_under(tree.size());
    for (const Link link : links) {
      if (link.source >= tree.word_count() || link.target >= target_length) {
        throw UsageError("a link points outside its sentence pair");
      }
      const std::uint32_t leaf = tree.leaves()[link.source];
      cover(yields_[leaf], {link.target, link.target + 1U});
      ++links_under[leaf];
      ++links_before[link.target + 1U];
    }
    std::partial_sum(links_before.begin(), links_before.end(), links_before.begin());
    const auto links_in = [&](std::uint32_t begin, std::uint32_t end) {
      return links_before[end] - links_before[begin];
    };
    for (std::uint32_t node = 0; node < tree.root(); ++node) {
      if (links_under[node] == 0) continue;
      WordSpan& yield = yields_[node];
      while (attachment == Attachment::left && yield.end < target_length &&
             links_in(yield.end, yield.end + 1) == 0) {
        ++yield.end;
      }
      while (attachment == Attachment::right && yield.begin > 0 &&
             links_in(yield.begin - 1, yield.begin) == 0) {
        --yield.begin;
      }
      contains_[node] = links_in(yield.begin, yield.end) == links_under[node];
      cover(yields_[tree.parent(node)], yield);
      links_under[tree.parent(node)] += links_under[node];
    }
    contains_[tree.root()] = true;
    yields_[tree.root()] = {0, static_cast<std::uint32_t>(target_length)};
  }
  GhkmFrontier(const PhraseTree&&, std::size_t, std::span<const Link>, Attachment = {}) = delete;

  bool contains(std::uint32_t node) const { return contains_[node]; }
  /// The target words that a frontier node translates to.
  WordSpan yield(std::uint32_t node) const { return yields_[node]; }

  /// Of a frontier node.
  GhkmRule minimal_rule(std::uint32_t node) const {
    GhkmRule rule;
    read_rule(node, [&](std::uint32_t below) { return contains(below); }, rule);
    return rule;
  }

  /// Calls `visit` with each rule of each frontier node, its minimal rule first. If `visit` returns false,
  /// that rule is not composed any further.
  template <std::invocable<const GhkmRule&> Visit>
  void for_each_rule(const CompositionLimits& limits, Visit visit) const {
    std::vector<GhkmRule> minimal(tree_->size());
    std::vector<Cut> cuts;
    GhkmRule rule;
    const auto offer = [&](std::uint32_t node, std::span<const std::uint32_t> cut) -> bool {
      read_rule(node, [&](std::uint32_t below) { return std::ranges::binary_search(cut, below); }, rule);
      if constexpr (std::is_void_v<std::invoke_result_t<Visit, const GhkmRule&>>) {
        visit(std::as_const(rule));
        return true;
      } else {
        return visit(std::as_const(rule));
      }
    };
    for (std::uint32_t node = 0; node < tree_->size(); ++node) {
      if (!contains(node)) continue;
      minimal[node] = minimal_rule(node);
      cuts.assign(1, {minimal[node].variables, 1, minimal[node].source_words.size()});
      if (only_passes_on(minimal[node])) {
        offer(node, cuts.front().nodes);
        continue;
      }
      for (std::size_t done = 0; done < cuts.size(); ++done) {
        const bool too_open = done > 0 && cuts[done].nodes.size() > limits.variables;
        if ((too_open || offer(node, cuts[done].nodes)) && cuts[done].parts < limits.parts)
          grow(done, minimal, limits, cuts);
      }
      if (tree_->span(node).size() <= limits.phrase_words &&
          std::ranges::none_of(cuts, [](const Cut& cut) { return cut.nodes.empty(); })) {
        offer(node, {});
      }
    }
  }

 private:
  struct Cut {
    std::vector<std::uint32_t> nodes;
    std::size_t parts = 0;
    std::size_t words = 0;
    std::size_t first_open = 0;  // Variables are expanded left to right, so that no cut is made twice.
  };

  static void cover(WordSpan& span, WordSpan more) {
    span = span.size() == 0 ? more : WordSpan{std::min(span.begin, more.begin), std::max(span.end, more.end)};
  }

  static bool only_passes_on(const GhkmRule& rule) {
    return rule.variables.size() == 1 && rule.target.size() == 1 && rule.source_words.empty();
  }

  // Stopping at either end of a rule that only passes on would give near copies, so a cut keeps to its top.
  static void grow(std::size_t cut, const std::vector<GhkmRule>& minimal, const CompositionLimits& limits,
                   std::vector<Cut>& cuts) {
    for (std::size_t i = cuts[cut].first_open; i < cuts[cut].nodes.size() && cuts.size() < limits.rules;
         ++i) {
      const GhkmRule* below = &minimal[cuts[cut].nodes[i]];
      while (only_passes_on(*below)) below = &minimal[below->variables.front()];
      const std::size_t words = cuts[cut].words + below->source_words.size();
      if (words + cuts[cut].nodes.size() - 1 + below->variables.size() > limits.symbols) continue;
      std::vector<std::uint32_t> nodes = cuts[cut].nodes;
      const auto place = nodes.erase(nodes.begin() + static_cast<std::ptrdiff_t>(i));
      nodes.insert(place, below->variables.begin(), below->variables.end());
      cuts.push_back({std::move(nodes), cuts[cut].parts + 1, words, i});
    }
  }

  template <std::predicate<std::uint32_t> IsVariable>
  void read_rule(std::uint32_t top, IsVariable is_variable, GhkmRule& rule) const {
    rule.nodes.clear();
    rule.variables.clear();
    rule.source_words.clear();
    rule.target.clear();
    for (std::uint32_t node = top; node != no_id;) {
      rule.nodes.push_back(node);
      if (node != top && is_variable(node)) {
        rule.variables.push_back(node);
      } else if (tree_->is_leaf(node)) {
        rule.source_words.push_back(tree_->span(node).begin);
      } else {
        node = tree_->children(node).front();
        continue;
      }
      node = next_beside(node, top);
    }
    for (std::uint32_t position = yield(top).begin; position < yield(top).end;) {
      const auto found =
          std::ranges::find(rule.variables, position, [&](std::uint32_t node) { return yield(node).begin; });
      if (found == rule.variables.end()) {
        rule.target.push_back(Symbol::word(position++));
      } else {
        rule.target.push_back(Symbol::variable(static_cast<std::uint32_t>(found - rule.variables.begin())));
        position = yield(*found).end;
      }
    }
  }

  /// What follows the node's subtree in the pre-order of `top`'s, or no_id.
  std::uint32_t next_beside(std::uint32_t node, std::uint32_t top) const {
    for (; node != top; node = tree_->parent(node)) {
      const auto siblings = tree_->children(tree_->parent(node));
      if (node != siblings.back()) return *std::ranges::upper_bound(siblings, node);
    }
    return no_id;
  }

  const PhraseTree* tree_;
  std::vector<WordSpan> yields_;
  std::vector<bool> contains_;
};

}  // namespace graft
