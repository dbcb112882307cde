// Trains a tree-to-string model: composed GHKM rules, their scores, a context lexicon and the language
// models.
//
//   const auto model = tree_to_string::train(corpus);
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "graft/align/packed_corpus.hpp"
#include "graft/cluster/tasks.hpp"
#include "graft/learn/context_lexicon_trainer.hpp"
#include "graft/model/standard_learners.hpp"
#include "graft/model/training.hpp"
#include "graft/systems/tree_to_string/detail/backoff_rules.hpp"

namespace graft::tree_to_string {

/// As Attachment, but `all` reads every sentence pair in each of the three ways.
enum class Attachments { top, left, right, all };

/// All the choices of training. They are recorded in the model.
struct TrainOptions {
  Binarisation binarisation = Binarisation::right;
  CompositionLimits composition{.parts = 4, .phrase_words = 6};
  /// A source side that occurs in only one sentence pair will seldom match, and a larger one more seldom
  /// still.
  bool compose_singletons = false;
  Attachments attachments = Attachments::top;
  /// See drop_blocking_links.
  float weak_links = 0.1F;
  std::size_t targets = 30;
  bool backoff = true;
  ContextLexiconOptions context{};
  /// See singleton_size_for().
  std::size_t singleton_size = 0;
  ReorderingLearner reordering{};

  void describe(SettingList& list) {
    list.choice("binarise", binarisation, {"none", "left", "right"}, "how trees are binarised");
    list.number("compose", composition.parts, 1, 16, "most minimal rules in one rule");
    list.number("max-symbols", composition.symbols, 1, 1000,
                "most source words and variables in a composed rule");
    list.number("max-variables", composition.variables, 0, 1000, "most variables in a composed rule");
    list.number("max-phrase", composition.phrase_words, 0, 100,
                "a phrase this short also gives a rule of all its words");
    list.formerly("phrase-words");
    list.number("node-rules", composition.rules, 1, 100000, "most rules from one node of a tree");
    list.toggle("compose-singletons", compose_singletons,
                "also build on rules whose source side occurs only once");
    list.choice("attach", attachments, {"top", "left", "right", "all"},
                "where target words without a link go");
    list.number("weak-links", weak_links, 0, 1, "a link of less strength is doubted if it blocks a rule");
    list.number("table-limit", targets, 1, 100000, "most translations stored for a source side");
    list.formerly("max-targets");
    list.number(
        "singleton-size", singleton_size, 0, 1000,
        "a source side of more words is left out if it was seen once; 0 chooses by the corpus's size");
    list.toggle("backoff", backoff, "add rules for single words and label pairs that gave none");
    context.describe(list);
    reordering.describe(list);
    if (composition.parts == 1)
      list.no_effect({"max-symbols", "max-variables", "node-rules", "compose-singletons"},
                     "with --compose 1");
  }
};

namespace detail {

class Trainer {
 public:
  /// Refers to the corpus and the options.
  Trainer(const PackedCorpus<PhraseTree>& corpus, const TrainOptions& options, const Reporter& reporter)
      : corpus_(corpus),
        bitext_(corpus.bitext()),
        options_(options),
        frequencies_(bitext_, corpus.links()),
        repeated_(word_count(bitext_)) {
    for (std::size_t pair = 0; pair < corpus.size(); ++pair) {
      PhraseTree tree;
      try {
        tree = binarise(corpus.source()[pair], options.binarisation);
      } catch (const LimitError& error) {
        reporter.warn("sentence pair " + std::to_string(pair + 1) + " is skipped: " + error.what());
      }
      trees_.push_back(tree);
      trusted_links_.push_back(tree.empty() ? Links() : observe(pair, std::move(tree)));
      reporter.progress("reading trees", pair + 1, corpus.size());
    }
  }

  void count(std::size_t index, KeyCounter& counter) const {
    const TrainingPair pair = training_pair(index, trees_[index]);
    if (pair.tree.empty()) return;
    PairCounter rules(pair, counter);
    const Links trusted = trusted_links_[index];
    const Links given = corpus_.links()[index];
    // Where links are in doubt, the pair counts half with them and half without.
    const bool doubt = trusted.size() < given.size();
    extract(pair, trusted, PairCounter::whole / (doubt ? 2 : 1), rules);
    if (doubt) extract(pair, given, PairCounter::whole / 2, rules);
  }

  Tables build(std::vector<graft::detail::SortedRun> runs) const {
    graft::detail::SortedRun run = graft::detail::merge_runs(std::move(runs));
    TablesBuilder builder;
    {
      const RuleCounts counts(std::exchange(run, {}));
      RuleScorer(counts).add_rules(options_.targets, singleton_size_for(bitext_, options_.singleton_size),
                                   builder);
      if (options_.backoff) {
        backoff_.add_word_rules(graft::detail::best_glosses(bitext_, corpus_.links(), frequencies_, glosses),
                                counts, builder);
        backoff_.add_order_rules(counts, builder);
      }
    }
    std::vector<std::string> columns;
    columns.reserve(trained_columns.size());
    for (const TrainedColumn& column : trained_columns) columns.emplace_back(column.name);
    return builder.build(std::move(columns), labels_, bitext_.source_words, options_.binarisation);
  }

  const Packed<PhraseTree>& trees() const { return trees_; }

 private:
  static constexpr std::size_t glosses = 3;

  static std::size_t word_count(const Bitext& bitext) {
    std::size_t words = 0;
    for (std::size_t pair = 0; pair < bitext.size(); ++pair) words += bitext.source[pair].size();
    return words;
  }

  TrainingPair training_pair(std::size_t index, PhraseTree tree) const {
    std::vector<WordId> labels(tree.size());
    for (std::uint32_t node = 0; node < tree.size(); ++node) labels[node] = labels_.find(tree.label(node));
    return {std::move(tree), std::move(labels), bitext_.source[index], bitext_.target[index]};
  }

  /// Returns the links to trust.
  Links observe(std::size_t index, PhraseTree tree) {
    for (std::uint32_t node = 0; node < tree.size(); ++node) labels_.add(tree.label(node));
    const TrainingPair pair = training_pair(index, std::move(tree));
    Links trusted = drop_blocking_links(pair.tree, pair.source, pair.target, corpus_.links()[index],
                                        frequencies_, options_.weak_links);
    const GhkmFrontier frontier(pair.tree, pair.target.size(), trusted);
    backoff_.observe_tags(pair);
    backoff_.observe_orders(pair, frontier);
    if (!options_.compose_singletons) {
      CompositionLimits growing = options_.composition;
      growing.parts = std::max<std::size_t>(growing.parts, 2) - 1;
      growing.phrase_words = 0;
      frontier.for_each_rule(growing, [&](const GhkmRule& rule) { repeated_.add(index, pair, rule); });
    }
    return trusted;
  }

  void extract(const TrainingPair& pair, const Links& links, std::uint32_t share, PairCounter& rules) const {
    const RuleLinker linker(pair.source, pair.target, links, frequencies_);
    const auto read = [&](Attachment attachment, std::uint32_t part) {
      GhkmFrontier(pair.tree, pair.target.size(), links, attachment)
          .for_each_rule(options_.composition, [&](const GhkmRule& rule) {
            rules.add(rule, linker, part);
            return options_.compose_singletons || repeated_.contains(pair, rule);
          });
    };
    if (options_.attachments != Attachments::all)
      return read(static_cast<Attachment>(options_.attachments), share);
    for (const Attachment attachment : {Attachment::top, Attachment::left, Attachment::right})
      read(attachment, share / 3);
  }

  const PackedCorpus<PhraseTree>& corpus_;
  const Bitext& bitext_;
  const TrainOptions& options_;
  LinkFrequencies frequencies_;
  RepeatedSources repeated_;
  /// Binarised, or empty for a pair that is skipped.
  Packed<PhraseTree> trees_;
  Packed<Links> trusted_links_;
  Vocabulary labels_;
  BackoffRules backoff_;
};

}  // namespace detail

/// It takes a Corpus too. A pair whose tree is too large to binarise gives no rules, with a warning.
Model train(const PackedCorpus<PhraseTree>& corpus, const TrainOptions& options = {},
            const TrainingJob& job = {});

/// The weights that a model has until it is tuned.
[[nodiscard]] NamedWeights default_weights();

}  // namespace graft::tree_to_string

#ifndef GRAFT_COMPILED
#include "graft/systems/tree_to_string/detail/train_definitions.hpp"
#endif
