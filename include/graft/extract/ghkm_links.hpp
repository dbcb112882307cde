// What word links say about GHKM rules: which links to doubt, and each rule's own links and lexical weights.
#pragma once

#include <algorithm>
#include <cmath>
#include <span>
#include <utility>
#include <vector>

#include "graft/extract/ghkm.hpp"
#include "graft/extract/lexical_table.hpp"

namespace graft {

/// Word translation probabilities both ways, by relative frequency of links.
struct LinkFrequencies {
  LexicalTable forward;
  LexicalTable backward;

  LinkFrequencies() = default;
  template <LinkRows Rows = std::span<const Links>>
  LinkFrequencies(const Bitext& bitext, const Rows& links)
      : forward(relative_frequencies(bitext, links, Direction::source_to_target)),
        backward(relative_frequencies(bitext, links, Direction::target_to_source)) {}

  /// The geometric mean of the two probabilities.
  float strength(WordId source, WordId target) const {
    return std::sqrt(forward.probability(source, target) * backward.probability(target, source));
  }
};

/// One wrong link takes every node between its two words off the frontier, and leaves one large rule that
/// will never match again (Fossum, Knight and Abney 2008). This takes out the links of a strength under
/// `weak`, then puts back, strongest first, each that costs the frontier no phrase.
inline Links drop_blocking_links(const PhraseTree& tree, std::span<const WordId> source,
                                 std::span<const WordId> target, const Links& links,
                                 const LinkFrequencies& frequencies, float weak) {
  Links kept;
  std::vector<std::pair<float, Link>> doubtful;
  for (const Link link : links) {
    if (link.source >= source.size() || link.target >= target.size()) {
      throw UsageError("a link points outside its sentence pair");
    }
    const float strength = frequencies.strength(source[link.source], target[link.target]);
    if (strength < weak) {
      doubtful.emplace_back(-strength, link);
    } else {
      kept.push_back(link);
    }
  }
  if (doubtful.empty()) return kept;
  std::ranges::sort(doubtful);
  GhkmFrontier frontier(tree, target.size(), kept);
  for (const auto& entry : doubtful) {
    kept.push_back(entry.second);
    GhkmFrontier with_link(tree, target.size(), kept);
    bool blocks = false;
    for (std::uint32_t node = 0; node < tree.size() && !blocks; ++node) {
      blocks = tree.span(node).size() > 1 && frontier.contains(node) && !with_link.contains(node);
    }
    if (blocks) {
      kept.pop_back();
    } else {
      frontier = std::move(with_link);
    }
  }
  std::ranges::sort(kept);
  return kept;
}

namespace detail {

/// The links of one sentence pair, for its rules. No link leaves a rule, so a word's share of a lexical
/// weight (Koehn, Och and Marcu 2003) is the same in every rule that has it.
class RuleLinker {
 public:
  struct Weights {
    float forward = 0;
    float backward = 0;
  };

  RuleLinker(std::span<const WordId> source, std::span<const WordId> target, Links links,
             const LinkFrequencies& frequencies)
      : links_(std::move(links)), source_(source.size()), target_(target.size()) {
    std::ranges::sort(links_);
    for (const Link link : links_) {
      target_.at(link.target).add(frequencies.forward.probability(source[link.source], target[link.target]));
      source_.at(link.source).add(frequencies.backward.probability(target[link.target], source[link.source]));
    }
    for (std::size_t i = 0; i < source.size(); ++i) source_[i].finish(frequencies.backward, source[i]);
    for (std::size_t i = 0; i < target.size(); ++i) target_[i].finish(frequencies.forward, target[i]);
  }

  Weights weights(const GhkmRule& rule) const {
    Weights weights;
    for (const std::uint32_t position : rule.source_words) weights.backward += source_[position].value;
    for (const Symbol symbol : rule.target)
      weights.forward += symbol.is_word() ? target_[symbol.id()].value : 0;
    return weights;
  }

  /// From the rule's source words, counted from the left, to places in `target`, which is rule.target or a
  /// part of it.
  void read_links(const GhkmRule& rule, std::span<const Symbol> target, Links& out) const {
    out.clear();
    for (std::size_t word = 0; word < rule.source_words.size(); ++word) {
      for (const Link link : std::ranges::equal_range(links_, rule.source_words[word], {}, &Link::source)) {
        const auto place = std::ranges::find(target, Symbol::word(link.target)) - target.begin();
        out.push_back({static_cast<std::uint16_t>(word), static_cast<std::uint16_t>(place)});
      }
    }
  }

 private:
  struct Share {
    float value = 0;
    float links = 0;

    void add(float probability) {
      value += probability;
      ++links;
    }
    void finish(const LexicalTable& table, WordId word) {
      value = std::log(links > 0 ? value / links : table.probability(LexicalTable::null_word, word));
    }
  };

  Links links_;
  std::vector<Share> source_;
  std::vector<Share> target_;
};

/// A translation of one word by one word, with the logs of its probabilities.
struct Gloss {
  WordId word = 0;
  float forward = 0;
  float backward = 0;
};

/// By source word, the `most` strongest of the words that it is linked to.
template <LinkRows Rows>
RaggedArray<Gloss> best_glosses(const Bitext& bitext, const Rows& links, const LinkFrequencies& frequencies,
                                std::size_t most) {
  std::vector<std::vector<Gloss>> by_word(bitext.source_words.size());
  IdMap<bool> seen;
  for (std::size_t pair = 0; pair < bitext.size(); ++pair) {
    for (const Link link : links[pair]) {
      const WordId from = bitext.source[pair][link.source];
      const WordId to = bitext.target[pair][link.target];
      if (!seen.insert(pack_pair(from, to), true).second) continue;
      by_word[from].push_back({to, std::log(frequencies.forward.probability(from, to)),
                               std::log(frequencies.backward.probability(to, from))});
    }
  }
  RaggedArray<Gloss> glosses;
  for (std::vector<Gloss>& all : by_word) {
    std::ranges::sort(all, {},
                      [](Gloss gloss) { return std::pair(-2 * gloss.forward - gloss.backward, gloss.word); });
    glosses.push_back(std::span(all).first(std::min(most, all.size())));
  }
  return glosses;
}

}  // namespace detail
}  // namespace graft
