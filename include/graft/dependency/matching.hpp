// Finds the treelet pairs rooted at a node, and prunes them (Quirk, Menezes and Cherry 2005, section 3.2).
#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <limits>
#include <tuple>
#include <vector>

#include "graft/core/detail/stable_sort.hpp"
#include "graft/core/settings.hpp"
#include "graft/dependency/options.hpp"
#include "graft/dependency/table.hpp"
#include "graft/learn/context_lexicon.hpp"

namespace graft::dependency {

/// What the context lexicon makes of a pair, for pruning.
struct ContextScores {
  float linked = 0;
  /// Of unlinked words, each as a translation of its head's source word.
  float unlinked = 0;
};

/// A treelet pair where it matches the input.
struct Match {
  const Subgraph* source;
  const TreeletPair* pair;
  TargetSide target{};
  ContextScores context{};
  float gain = 0;

  float score(PairScores::Column column) const { return pair->scores.values[column]; }
  /// A score for pruning, by fixed weights, so that a forest does not depend on the tuned ones.
  float static_score() const {
    // Beside 1 for the direct probability and the linked context: about the proportions that tuning finds.
    constexpr float unlinked_context_weight = 0.5F;
    constexpr float inverse_weight = 0.7F;
    constexpr float model1_inverse_weight = 0.3F;
    return score(PairScores::direct) + context.linked + unlinked_context_weight * context.unlinked +
           inverse_weight * score(PairScores::inverse) +
           model1_inverse_weight * score(PairScores::model1_inverse);
  }
};

/// Matches for one node after another. The table and the lexicon are far larger than the cache, so each step
/// is taken for all of a node's pairs before the next, and prefetches what that will read.
class Matcher {
 public:
  Matcher(const TreeletTable& table, ContextLexicon::Sentence& context, const SourceTree& tree,
          const PruningOptions& options)
      : table_(table),
        tree_(tree),
        options_(options),
        context_(context),
        least_direct_(std::log(options.min_probability)),
        least_share_(std::log(options.ratio)),
        alone_(tree.size()) {}

  /// Call it bottom-up. Valid until the next call. One pair for the node's word alone survives any pruning,
  /// so that every node stays translatable.
  std::span<const Match> at(std::uint32_t root) {
    return at(root, [](const Subgraph& /*source*/) { return true; });
  }
  /// The same for only the source sides that are wanted.
  template <std::predicate<const Subgraph&> IsWanted>
  std::span<const Match> at(std::uint32_t root, const IsWanted& is_wanted) {
    sources_.clear();
    table_.match(tree_, root, [&](const Subgraph& subgraph, std::uint32_t source) {
      if (!is_wanted(subgraph)) return;
      table_.prefetch(source);
      sources_.push_back({subgraph, source});
    });
    return keep_best_pairs();
  }

  /// For each word that has been matched alone, the static score of its best pair. Gains are measured from
  /// these, so a matcher that passes over a word must be given its score.
  std::vector<float>& alone_scores() { return alone_; }

 private:
  std::span<const Match> keep_best_pairs() {
    list_pairs();
    score_in_context();
    const TreeletPair* essential = keep_within_margin();
    measure_gains();
    if (options_.top_by == TopBy::size) {
      keep_largest(essential);
    } else {
      keep_most_gainful(essential);
    }
    std::erase_if(matches_, [&](const Match& match) {
      return match.source->wildcard && match.gain < options_.wildcard_gain;
    });
    return matches_;
  }

  struct Source {
    Subgraph subgraph;
    std::uint32_t number;
  };

  /// A larger source's rare translations can mostly be put together from smaller pairs.
  float tightening(const Subgraph& source) const { return source.size > 1 ? options_.tightening : 0; }

  void list_pairs() {
    for (const Source& source : sources_) graft::detail::prefetch(table_.pairs(source.number).data());
    matches_.clear();
    for (const auto& [subgraph, number] : sources_) {
      const auto pairs = table_.pairs(number);
      if (pairs.empty()) continue;
      const auto direct = [](const TreeletPair& pair) { return pair.scores.values[PairScores::direct]; };
      const double least = std::max(least_direct_, direct(pairs[0]) + least_share_ + tightening(subgraph));
      for (const TreeletPair& pair : pairs) {
        if (!(direct(pair) >= least) && (subgraph.size > 1 || &pair != pairs.data())) break;
        table_.prefetch(pair);
        matches_.push_back({&subgraph, &pair});
      }
    }
  }

  void score_in_context() {
    for (Match& match : matches_) {
      match.target = table_.target(*match.pair);
      graft::detail::prefetch(match.target.words.data());
      graft::detail::prefetch(match.target.nodes.data());
    }
    questions_.clear();
    for (Match& match : matches_) ask_about(match);
    for (const auto& [position, word, sum] : questions_) *sum += context_.log_odds(position, word);
  }

  void ask_about(Match& match) {
    const auto ask = [&](unsigned links, WordId word, float& sum) {
      for (links &= (1U << match.source->size) - 1; links != 0; links &= links - 1) {
        questions_.push_back({match.source->nodes[std::countr_zero(links)], word, &sum});
        context_.prefetch(questions_.back().position, word);
      }
    };
    const auto [words, nodes] = match.target;
    for (std::size_t word = 0; word < std::min(words.size(), nodes.size()); ++word) {
      ask(nodes[word].links, words[word], match.context.linked);
      if (nodes[word].links != 0 || nodes[word].parent >= nodes.size()) continue;
      const unsigned above = nodes[nodes[word].parent].links;
      ask(above & -above, words[word], match.context.unlinked);
    }
  }

  /// Returns the best pair for the word alone, if there is any.
  const TreeletPair* keep_within_margin() {
    const TreeletPair* essential = nullptr;
    auto kept = matches_.begin();
    for (auto first = matches_.begin(), last = first; first != matches_.end(); first = last) {
      last = std::find_if(first, matches_.end(),
                          [&](const Match& match) { return match.source != first->source; });
      const Match best =
          *std::ranges::max_element(first, last, {}, [](const Match& match) { return match.static_score(); });
      if (best.source->size == 1) {
        essential = best.pair;
        alone_[best.source->nodes[0]] = best.static_score();
      }
      const float least = best.static_score() - options_.margin + tightening(*best.source);
      for (const Match& match : std::span(first, last)) {
        if (match.pair == best.pair || match.static_score() >= least) *kept++ = match;
      }
    }
    matches_.erase(kept, matches_.end());
    return essential;
  }

  void measure_gains() {
    for (Match& match : matches_) {
      match.gain = match.static_score();
      for (const std::uint32_t node : match.source->positions().subspan(match.source->first_word()))
        match.gain -= alone_[node];
    }
  }

  /// Pairs that tie with the last are kept too.
  void keep_most_gainful(const TreeletPair* essential) {
    gains_.clear();
    for (const Match& match : matches_) {
      if (!std::isnan(match.gain)) gains_.push_back(match.gain);
    }
    if (gains_.size() <= options_.top_k) return;
    const auto last = gains_.begin() + static_cast<std::ptrdiff_t>(options_.top_k - 1);
    std::ranges::nth_element(gains_, last, std::greater());
    std::erase_if(matches_,
                  [&](const Match& match) { return match.gain < *last && match.pair != essential; });
  }

  void keep_largest(const TreeletPair* essential) {
    if (matches_.size() <= options_.top_k) return;
    graft::detail::stable_sort(matches_, std::greater(), [](const Match& match) {
      return std::tuple(match.source->word_count(), match.score(PairScores::direct),
                        match.score(PairScores::model1));
    });
    const auto dropped = matches_.begin() + static_cast<std::ptrdiff_t>(options_.top_k);
    matches_.erase(
        std::remove_if(dropped, matches_.end(), [&](const Match& match) { return match.pair != essential; }),
        matches_.end());
  }

  /// A link whose log odds are to be added to `sum`.
  struct Question {
    std::uint32_t position;
    WordId word;
    float* sum;
  };

  const TreeletTable& table_;
  const SourceTree& tree_;
  PruningOptions options_;
  ContextLexicon::Sentence& context_;
  double least_direct_;
  double least_share_;
  /// By source word: the static score of its best pair, or 0.
  std::vector<float> alone_;
  std::vector<float> gains_;
  std::vector<Source> sources_;
  std::vector<Match> matches_;
  std::vector<Question> questions_;
};

}  // namespace graft::dependency
