// Counts treelet pairs over a corpus, and scores them into a table.
//
// Pairs with the same source side and the same target words are counted together, and keep their most
// frequent structure. A channel probability is the relative frequency, less a discount that is shared out by
// lexical weight; with no discount it is the paper's maximum-likelihood estimate.
#pragma once

#include <algorithm>
#include <cmath>
#include <tuple>
#include <vector>

#include "graft/align/lexical_table.hpp"
#include "graft/align/side_total.hpp"
#include "graft/core/settings.hpp"
#include "graft/core/stable_sort.hpp"
#include "graft/systems/treelet/table.hpp"

namespace graft::treelet {

struct ScoringOptions {
  double discount = 0.7;
  std::size_t table_limit = 30;

  void describe(SettingList& list) {
    list.number("discount", discount, 0, 0.99, "absolute discount of counts; 0 is maximum likelihood");
    list.number("table-limit", table_limit, 1, 1'000'000, "most translations stored for a source side");
  }
};

namespace detail {

struct WordModels {
  LexicalTable model1;
  LexicalTable model1_inverse;
  LexicalTable lexical;
  LexicalTable lexical_inverse;
};

class TreeletCounts {
 public:
  void add(std::span<const std::uint32_t> source_spelling, const TargetSide& target) {
    instances_.push_back(
        {sources_.add(source_spelling), words_.add(target.words), shapes_.add(target.nodes)});
  }
  /// A pair to use only if its source side has no other. Guesses come after all real pairs.
  void guess(std::span<const std::uint32_t> source_spelling, const TargetSide& target) {
    first_guess_ = std::min(first_guess_, sources_.size());
    if (sources_.find(source_spelling) == no_id) add(source_spelling, target);
  }

  /// `corpus` is searched for how often each source side occurs without giving a pair.
  TreeletTable make_table(std::span<const SourceTree> corpus, const WordModels& models,
                          const ScoringOptions& options, bool contiguous_only) {
    TreeletTable table;
    table.contiguous_only_ = contiguous_only ? 1 : 0;
    build_trie(table);
    std::vector<std::uint32_t> occurrences(sources_.size());
    for (const SourceTree& tree : corpus) {
      for (std::uint32_t root = 0; root < tree.size(); ++root) {
        table.match(tree, root, [&](const detail::Subgraph& /*subgraph*/, std::uint32_t source) {
          ++occurrences[source];
        });
      }
    }

    const std::vector<Counted> pairs = merge_instances();
    std::vector<SideTotal> by_source(sources_.size());
    std::vector<SideTotal> by_target(words_.size());
    for (const Counted& pair : pairs) {
      by_source[pair.source].add(pair.count);
      by_target[pair.words].add(pair.count);
    }
    std::vector<TreeletPair> scored;
    for (std::size_t next = 0; next < pairs.size();) {
      const std::uint32_t source = pairs[next].source;
      const SideTotal& given = by_source[source];
      const double extracted = source < first_guess_ ? given.count + 0.5 : 0.1;
      const double cohesion = extracted / (std::max(given.count, occurrences[source]) + 0.5);
      scored.clear();
      for (const Counted& pair : std::span(pairs).subspan(next, given.partners)) {
        PairScores scores = lexical_scores(pair, models);
        auto& values = scores.values;
        values[PairScores::direct] =
            given.log_probability(pair.count, options.discount, values[PairScores::lexical]);
        values[PairScores::inverse] = by_target[pair.words].log_probability(
            pair.count, options.discount, values[PairScores::lexical_inverse]);
        values[PairScores::rarity] = static_cast<float>(std::exp(1.0 - pair.count));
        values[PairScores::cohesion] = static_cast<float>(std::log(cohesion));
        scored.push_back({pair.words, pair.shape, scores});
      }
      graft::detail::stable_sort(scored, std::greater(), [](const TreeletPair& pair) {
        return std::pair(pair.scores.values[PairScores::direct], pair.scores.values[PairScores::model1]);
      });
      table.pairs_.append(std::span(scored).first(std::min(scored.size(), options.table_limit)));
      table.source_ends_.push_back(static_cast<std::uint32_t>(table.pairs_.size()));
      next += given.partners;
    }
    for (std::uint32_t id = 0; id < words_.size(); ++id) table.words_.push_back(words_[id]);
    for (std::uint32_t id = 0; id < shapes_.size(); ++id) table.shapes_.push_back(shapes_[id]);
    return table;
  }

 private:
  struct Instance {
    std::uint32_t source;
    std::uint32_t words;
    std::uint32_t shape;
    auto operator<=>(const Instance&) const = default;
  };
  struct Counted : Instance {
    std::uint32_t count;
  };
  using SideTotal = graft::detail::SideTotal;

  void build_trie(TreeletTable& table) const {
    for (std::uint32_t source = 0; source < sources_.size(); ++source) {
      const auto spelling = sources_[source];
      std::uint32_t node = 0;
      for (const std::uint32_t& symbol : spelling) {
        const auto fresh_node = static_cast<std::uint32_t>(table.trie_.size() + 1);
        auto& branch = table.trie_.insert(pack_pair(node, symbol), {fresh_node, no_id}).first;
        if (&symbol == &spelling.back()) branch.source = source;
        node = branch.node;
      }
    }
  }

  std::vector<Counted> merge_instances() {
    std::ranges::sort(instances_);
    std::vector<Counted> pairs;
    std::uint32_t commonest = 0;
    for (std::size_t first = 0, last = 0; first < instances_.size(); first = last) {
      const Instance& instance = instances_[first];
      while (last < instances_.size() && instances_[last] == instance) ++last;
      const auto count = static_cast<std::uint32_t>(last - first);
      if (pairs.empty() || pairs.back().source != instance.source || pairs.back().words != instance.words) {
        pairs.push_back({instance, 0});
        commonest = 0;
      }
      pairs.back().count += count;
      if (count > commonest) pairs.back().shape = instance.shape;
      commonest = std::max(commonest, count);
    }
    return pairs;
  }

  PairScores lexical_scores(const Instance& pair, const WordModels& models) {
    source_words_.clear();
    target_words_.clear();
    links_.clear();
    const auto spelling = sources_[pair.source];
    const unsigned first = spelling.front() == detail::wildcard_symbol ? 1 : 0;
    for (const std::uint32_t symbol : spelling.subspan(first))
      source_words_.push_back(detail::symbol_word(symbol));
    const auto words = words_[pair.words];
    const auto nodes = shapes_[pair.shape];
    for (std::size_t i = 0; i < words.size(); ++i) {
      if (words[i] == gap_word) continue;
      for (unsigned links = nodes[i].links >> first; links != 0; links &= links - 1) {
        links_.push_back({static_cast<std::uint16_t>(std::countr_zero(links)),
                          static_cast<std::uint16_t>(target_words_.size())});
      }
      target_words_.push_back(words[i]);
    }
    PairScores scores;
    auto& values = scores.values;
    values[PairScores::model1] = models.model1.model1_score(source_words_, target_words_);
    values[PairScores::model1_inverse] = models.model1_inverse.model1_score(target_words_, source_words_);
    values[PairScores::lexical] =
        models.lexical.lexical_weight(source_words_, target_words_, links_, Direction::source_to_target);
    values[PairScores::lexical_inverse] = models.lexical_inverse.lexical_weight(
        target_words_, source_words_, links_, Direction::target_to_source);
    return scores;
  }

  Interner<std::uint32_t> sources_;
  Interner<WordId> words_;
  Interner<TargetNode> shapes_;
  std::vector<Instance> instances_;
  std::uint32_t first_guess_ = no_id;
  std::vector<WordId> source_words_;
  std::vector<WordId> target_words_;
  Links links_;
};

}  // namespace detail

}  // namespace graft::treelet
