// Trains the dependency treelet system on parsed, word-aligned text.
#pragma once

#include <array>
#include <functional>
#include <vector>

#include "graft/align/context_lexicon_trainer.hpp"
#include "graft/align/corpus.hpp"
#include "graft/core/parallel.hpp"
#include "graft/systems/treelet/counts.hpp"
#include "graft/systems/treelet/extraction.hpp"
#include "graft/systems/treelet/tables.hpp"

namespace graft::treelet {

/// Which of a source word's several target words heads the others.
enum class ProjectedHead { likeliest, rightmost, leftmost };

struct TrainOptions {
  ProjectedHead head = ProjectedHead::likeliest;
  ExtractionOptions extraction{};
  ScoringOptions scoring{};
  ContextLexiconOptions context{};

  void describe(SettingList& list) {
    list.choice("head", head, {"likeliest", "rightmost", "leftmost"},
                "which of a word's target words heads the others");
    extraction.describe(list);
    scoring.describe(list);
    context.describe(list);
  }
};

inline NamedWeights default_weights() {
  return {{"lm", 0.45},         {"classlm", 0.26},    {"words", 0.64},         {"order", 0.07},
          {"precedence", 0.48}, {"inside", 0.18},     {"context", 0.26},       {"unlinkedcontext", 0.12},
          {"treelets", -0.15},  {"wildcards", -0.25}, {"deletions", -0.2},     {"unknown", -1},
          {"direct", 0.17},     {"inverse", 0.14},    {"model1inverse", 0.09}, {"rarity", -0.15},
          {"cohesion", 0.28}};
}

namespace detail {

class Trainer {
 public:
  Trainer(const Corpus<DependencyTree>& corpus, const TrainOptions& options, const TrainingJob& job)
      : corpus_(corpus), options_(options), job_(job), bitext_(make_bitext(corpus)) {}

  /// `also` sees each pair's aligned trees, for a system that learns more from them.
  Model train(const std::function<void(const AlignedTrees&)>& also = {}) {
    tables_.source_symbols = bitext_.source_words;
    trees_.reserve(corpus_.size());
    for (const DependencyTree& tree : corpus_.source) {
      trees_.emplace_back(tree, [&](std::string_view text) { return tables_.source_symbols.add(text); });
    }
    words_ = {train_model1(bitext_.source, bitext_.target, {}, job_.threads),
              train_model1(bitext_.target, bitext_.source, {}, job_.threads),
              relative_frequencies(bitext_, corpus_.links, Direction::source_to_target),
              relative_frequencies(bitext_, corpus_.links, Direction::target_to_source)};
    best_translations_.assign(bitext_.source_words.size(), {});
    for (std::size_t pair = 0; pair < corpus_.size(); ++pair) {
      const AlignedTrees trees = align(pair);
      learn(trees);
      if (also) also(trees);
      job_.reporter.progress("extracting treelets", pair + 1, corpus_.size());
    }
    add_missing_words();

    TargetLanguage language;
    const std::array<std::function<void()>, 5> estimates{
        [&] { tables_.context = context_.train(options_.context); },
        [&] {
          tables_.treelets =
              counts_.make_table(trees_, words_, options_.scoring, options_.extraction.contiguous_only);
        },
        [&] { tables_.order = order_.train(); }, [&] { tables_.precedence = precedence_.train(); },
        [&] { language = TargetLanguage(bitext_, job_); }};
    job_.reporter.progress("estimating models", 0, estimates.size());
    parallel_for(estimates.size(), job_.threads, [&](std::size_t index) { estimates[index](); });
    return {std::move(tables_), std::move(language), default_weights(), to_settings(options_)};
  }

 private:
  struct WordTranslation {
    double affinity = 0;
    WordId word = no_id;
  };

  double affinity(WordId source, WordId target) const {
    return double{words_.lexical.probability(source, target)} *
           words_.lexical_inverse.probability(target, source);
  }

  AlignedTrees align(std::size_t pair) const {
    const SourceTree& tree = trees_[pair];
    const auto target = bitext_.target[pair];
    const auto preference = [&](std::uint32_t source, std::uint32_t word) -> double {
      if (options_.head == ProjectedHead::likeliest) return affinity(tree[source].word, target[word]);
      return options_.head == ProjectedHead::rightmost ? rightmost_head(source, word)
                                                       : leftmost_head(source, word);
    };
    const Links& links = corpus_.links[pair];
    return {tree, target, links, project(tree.shape(), target.size(), links, preference)};
  }

  /// An unlinked target word gets a link to its head's source word.
  static Links links_of_every_word(const AlignedTrees& trees) {
    Links links = trees.links;
    const Projection& projection = trees.projection;
    for (std::size_t word = 0; word < trees.target.size(); ++word) {
      if (projection.sources[word] != no_id || projection.heads[word] == no_id) continue;
      links.push_back({static_cast<std::uint16_t>(projection.sources[projection.heads[word]]),
                       static_cast<std::uint16_t>(word)});
    }
    return links;
  }

  void learn(const AlignedTrees& trees) {
    extract_pairs(trees, options_.extraction, [&](const Subgraph& source, const TargetSide& target) {
      counts_.add(source.spelling(), target);
    });
    order_.add(trees);
    precedence_.add(trees);
    context_.add(word_contexts(trees.source.shape()), trees.target, links_of_every_word(trees));
    for (const Link link : trees.links) {
      const WordId source = trees.source[link.source].word;
      const WordTranslation candidate{affinity(source, trees.target[link.target]), trees.target[link.target]};
      if (candidate.affinity > best_translations_[source].affinity) best_translations_[source] = candidate;
    }
  }

  /// A word that was only ever seen inside larger pairs would otherwise be copied as unknown.
  void add_missing_words() {
    static constexpr std::array shape{TargetNode{.links = 1}};
    for (WordId word = 0; word < best_translations_.size(); ++word) {
      const std::array spelling{node_symbol(word, 0, false)};
      const WordId& best = best_translations_[word].word;
      if (best != no_id) counts_.guess(spelling, {std::span(&best, 1), shape});
    }
  }

  const Corpus<DependencyTree>& corpus_;
  const TrainOptions& options_;
  const TrainingJob& job_;
  Bitext bitext_;
  Tables tables_;
  std::vector<SourceTree> trees_;
  WordModels words_;
  std::vector<WordTranslation> best_translations_;
  TreeletCounts counts_;
  OrderModel::Trainer order_;
  PrecedenceModel::Trainer precedence_;
  ContextLexiconTrainer context_;
};

}  // namespace detail

/// The model has default weights, which tuning improves.
inline Model train(const Corpus<DependencyTree>& corpus, const TrainOptions& options = {},
                   const TrainingJob& job = {}) {
  return detail::Trainer(corpus, options, job).train();
}

}  // namespace graft::treelet
