// Scores counted treelet pairs into a table. A channel probability is the relative frequency, less a discount
// that is shared out by lexical weight; with no discount it is the paper's maximum-likelihood estimate.
#pragma once

#include <algorithm>
#include <cmath>
#include <tuple>
#include <vector>

#include "graft/core/settings.hpp"
#include "graft/dependency/detail/counts.hpp"
#include "graft/dependency/table.hpp"
#include "graft/extract/discounting.hpp"
#include "graft/extract/word_scorer.hpp"

namespace graft::dependency {

/// How counted rules are smoothed, and how many are kept.
struct ScoringOptions {
  double discount = 0.7;
  std::size_t table_limit = 30;
  /// See singleton_size_for() in model/training.hpp.
  std::size_t singleton_size = 0;

  void describe(SettingList& list) {
    list.number("discount", discount, 0, 0.99, "absolute discount of counts; 0 is maximum likelihood");
    list.number("table-limit", table_limit, 1, 1'000'000, "most translations stored for a source side");
    list.number(
        "singleton-size", singleton_size, 0, max_treelet_size,
        "a source side of more nodes is left out if it gave only one pair; 0 chooses by the corpus's size");
  }
};

namespace detail {

/// Refers to the corpus.
class TableBuilder {
 public:
  TableBuilder(const ProjectedCorpus& corpus, TreeletCounts counts)
      : corpus_(corpus), counts_(std::move(counts)) {}

  TreeletTable build(const ScoringOptions& options, bool contiguous_only, std::size_t threads) && {
    table_.contiguous_only_ = contiguous_only ? 1 : 0;
    build_trie();
    const PagedVector<std::uint32_t> occurrences = count_occurrences();
    const WordScorer scorer(corpus_.bitext(), corpus_.lexical(), corpus_.lexical_inverse(), threads);
    by_target_.resize(counts_.words.size());
    for (std::uint32_t source = 0; source < counts_.sources.size(); ++source) {
      for (const CountedPair& pair : counts_.pairs[source]) by_target_[pair.words].add(pair.count);
    }
    for (std::uint32_t source = 0; source < counts_.sources.size(); ++source) {
      add_source(source, occurrences[source], scorer, options);
    }
    table_.words_ = std::move(counts_.words).sequences();
    table_.shapes_ = std::move(counts_.shapes).sequences();
    return std::move(table_);
  }

 private:
  /// In sorted order, a spelling needs new nodes for just what it does not share with the one before.
  void build_trie() {
    struct Edge {
      std::uint64_t key;
      TreeletTable::Branch branch;
    };
    PagedVector<Edge> edges;
    std::vector<std::uint32_t> path{0};
    std::span<const std::uint32_t> previous;
    for (std::uint32_t source = 0; source < counts_.first_guess; ++source) {
      const auto spelling = counts_.sources[source];
      path.resize(std::ranges::mismatch(spelling, previous).in1 - spelling.begin() + 1);
      while (path.size() <= spelling.size()) {
        const auto node = static_cast<std::uint32_t>(edges.size() + 1);
        edges.push_back({pack_pair(path.back(), spelling[path.size() - 1]), {node, no_id}});
        path.push_back(node);
      }
      edges.back().branch.source = source;
      previous = spelling;
    }
    auto& trie = table_.trie_;
    trie.reserve(edges.size() + counts_.sources.size() - counts_.first_guess);
    for (std::size_t i = 0; i < edges.size(); ++i) {
      trie.prefetch(edges[std::min(i + 16, edges.size() - 1)].key);
      trie.insert(edges[i].key, edges[i].branch);
    }
    for (auto source = static_cast<std::uint32_t>(counts_.first_guess); source < counts_.sources.size();
         ++source) {
      const auto node = static_cast<std::uint32_t>(trie.size() + 1);
      trie.insert(pack_pair(0, counts_.sources[source][0]), {node, no_id}).first.source = source;
    }
  }

  /// How often each source side occurs, whether or not it gives a pair there.
  PagedVector<std::uint32_t> count_occurrences() const {
    PagedVector<std::uint32_t> occurrences(counts_.sources.size());
    for (std::size_t pair = 0; pair < corpus_.size(); ++pair) {
      corpus_.visit_source(pair, [&](const SourceTree& tree) {
        for (std::uint32_t root = 0; root < tree.size(); ++root) {
          table_.match(tree, root,
                       [&](const Subgraph& /*subgraph*/, std::uint32_t source) { ++occurrences[source]; });
        }
      });
    }
    return occurrences;
  }

  void add_source(std::uint32_t source, std::uint32_t occurrences, const WordScorer& scorer,
                  const ScoringOptions& options) {
    SideTotal given;
    for (const CountedPair& pair : counts_.pairs[source]) given.add(pair.count);
    const double extracted = source < counts_.first_guess ? given.count + 0.5 : 0.1;
    const double cohesion = extracted / (std::max(given.count, occurrences) + 0.5);
    scored_.clear();
    for (const CountedPair& pair : counts_.pairs[source]) {
      PairScores scores = lexical_scores(counts_.sources[source], pair, scorer);
      auto& values = scores.values;
      values[PairScores::direct] =
          given.log_probability(pair.count, options.discount, values[PairScores::lexical]);
      values[PairScores::inverse] = by_target_[pair.words].log_probability(
          pair.count, options.discount, values[PairScores::lexical_inverse]);
      values[PairScores::rarity] = static_cast<float>(std::exp(1.0 - pair.count));
      values[PairScores::cohesion] = static_cast<float>(std::log(cohesion));
      scored_.push_back({pair.words, pair.shape, scores});
    }
    std::ranges::sort(scored_, std::greater(), [&](const TreeletPair& pair) {
      return std::tuple(pair.scores.values[PairScores::direct], pair.scores.values[PairScores::model1],
                        ~counts_.words.first(pair.words));
    });
    table_.pairs_.append(std::span(scored_).first(std::min(scored_.size(), options.table_limit)));
    table_.source_ends_.push_back(static_cast<std::uint32_t>(table_.pairs_.size()));
  }

  PairScores lexical_scores(std::span<const std::uint32_t> spelling, const CountedPair& pair,
                            const WordScorer& scorer) {
    source_words_.clear();
    target_words_.clear();
    links_.clear();
    const unsigned first = spelling.front() == wildcard_symbol ? 1 : 0;
    for (const std::uint32_t symbol : spelling.subspan(first)) source_words_.push_back(symbol_word(symbol));
    const auto words = counts_.words[pair.words];
    const auto nodes = counts_.shapes[pair.shape];
    for (std::size_t i = 0; i < words.size(); ++i) {
      if (words[i] == gap_word) continue;
      for (unsigned links = nodes[i].links >> first; links != 0; links &= links - 1) {
        links_.push_back({static_cast<std::uint16_t>(std::countr_zero(links)),
                          static_cast<std::uint16_t>(target_words_.size())});
      }
      target_words_.push_back(words[i]);
    }
    const WordScores by_words = scorer.score(source_words_, target_words_, links_);
    return {{0, 0, by_words.model1, by_words.model1_inverse, by_words.lexical, by_words.lexical_inverse}};
  }

  const ProjectedCorpus& corpus_;
  TreeletCounts counts_;
  TreeletTable table_;
  PagedVector<SideTotal> by_target_;
  std::vector<TreeletPair> scored_;
  std::vector<WordId> source_words_;
  std::vector<WordId> target_words_;
  Links links_;
};

}  // namespace detail

}  // namespace graft::dependency

namespace graft::treelet {
using dependency::ScoringOptions;
}  // namespace graft::treelet
