// Trains a tree-to-string model: composed GHKM rules, their scores, and a language model.
//
//   const auto model = tree_to_string::train(corpus);
#pragma once

#include <string>
#include <vector>

#include "graft/align/corpus.hpp"
#include "graft/systems/tree_to_string/backoff_rules.hpp"

namespace graft::tree_to_string {

/// As Attachment, but `all` reads every sentence pair in each of the three ways.
enum class Attachments { top, left, right, all };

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

  void describe(SettingList& list) {
    list.choice("binarise", binarisation, {"none", "left", "right"}, "how trees are binarised");
    list.number("compose", composition.parts, 1, 16, "most minimal rules in one rule");
    list.number("max-symbols", composition.symbols, 1, 1000,
                "most source words and variables in a composed rule");
    list.number("max-variables", composition.variables, 0, 1000, "most variables in a composed rule");
    list.number("phrase-words", composition.phrase_words, 0, 100,
                "a phrase this short also gives a rule of all its words");
    list.number("node-rules", composition.rules, 1, 100000, "most rules from one node of a tree");
    list.toggle("compose-singletons", compose_singletons,
                "also build on rules whose source side occurs only once");
    list.choice("attach", attachments, {"top", "left", "right", "all"},
                "where target words without a link go");
    list.number("weak-links", weak_links, 0, 1, "a link of less strength is doubted if it blocks a rule");
    list.number("max-targets", targets, 1, 100000, "most translations kept for one source side");
    list.toggle("backoff", backoff, "add rules for single words and label pairs that gave none");
  }
};

namespace detail {

class Trainer {
 public:
  /// Refers to all its arguments.
  Trainer(const Bitext& bitext, const std::vector<Links>& links, const TrainOptions& options)
      : bitext_(bitext),
        links_(links),
        options_(options),
        frequencies_(bitext, links),
        repeated_(word_count(bitext)) {}

  void add(std::size_t index, const PhraseTree& tree) {
    TrainingPair pair{binarise(tree, options_.binarisation),
                      {},
                      bitext_.source[index],
                      bitext_.target[index],
                      &links_[index]};
    for (std::uint32_t node = 0; node < pair.tree.size(); ++node)
      pair.labels.push_back(labels_.add(pair.tree.label(node)));
    pair.trusted_links = drop_blocking_links(pair.tree, pair.source, pair.target, links_[index], frequencies_,
                                             options_.weak_links);
    const GhkmFrontier frontier(pair.tree, pair.target.size(), pair.trusted_links);
    backoff_.observe_tags(pair);
    backoff_.observe_orders(pair, frontier);
    if (!options_.compose_singletons) {
      CompositionLimits growing = options_.composition;
      growing.parts = std::max<std::size_t>(growing.parts, 2) - 1;
      growing.phrase_words = 0;
      frontier.for_each_rule(growing, [&](const GhkmRule& rule) { repeated_.add(index, pair, rule); });
    }
    pairs_.push_back(std::move(pair));
  }

  Tables finish(const Reporter& reporter) && {
    for (std::size_t done = 0; done < pairs_.size();
         reporter.progress("extracting rules", ++done, pairs_.size())) {
      const TrainingPair pair = std::move(pairs_[done]);
      counts_.start_pair(pair);
      // Where links are in doubt, the pair counts half with them and half without.
      const bool doubt = pair.trusted_links.size() < pair.given_links->size();
      extract(pair, pair.trusted_links, doubt ? 0.5F : 1);
      if (doubt) extract(pair, *pair.given_links, 0.5F);
    }
    TablesBuilder builder;
    RuleScorer(counts_).add_rules(options_.targets, builder);
    if (options_.backoff) {
      backoff_.add_word_rules(graft::detail::best_glosses(bitext_, links_, frequencies_, glosses), counts_,
                              builder);
      backoff_.add_order_rules(counts_, builder);
    }
    counts_ = {};
    std::vector<std::string> columns;
    columns.reserve(trained_columns.size());
    for (const TrainedColumn& column : trained_columns) columns.emplace_back(column.name);
    return builder.build(std::move(columns), std::move(labels_), bitext_.source_words, options_.binarisation);
  }

 private:
  static constexpr std::size_t glosses = 3;

  static std::size_t word_count(const Bitext& bitext) {
    std::size_t words = 0;
    for (std::size_t pair = 0; pair < bitext.size(); ++pair) words += bitext.source[pair].size();
    return words;
  }

  void extract(const TrainingPair& pair, const Links& links, float share) {
    const RuleLinker linker(pair.source, pair.target, links, frequencies_);
    const auto read = [&](Attachment attachment, float part) {
      GhkmFrontier(pair.tree, pair.target.size(), links, attachment)
          .for_each_rule(options_.composition, [&](const GhkmRule& rule) {
            counts_.add(pair, rule, linker, part);
            return options_.compose_singletons || repeated_.contains(pair, rule);
          });
    };
    if (options_.attachments != Attachments::all)
      return read(static_cast<Attachment>(options_.attachments), share);
    for (const Attachment attachment : {Attachment::top, Attachment::left, Attachment::right})
      read(attachment, share / 3);
  }

  const Bitext& bitext_;
  const std::vector<Links>& links_;
  const TrainOptions& options_;
  LinkFrequencies frequencies_;
  RepeatedSources repeated_;
  std::vector<TrainingPair> pairs_;
  Vocabulary labels_;
  RuleCounts counts_;
  BackoffRules backoff_;
};

}  // namespace detail

/// A pair whose tree is too large to binarise gives no rules, with a warning.
template <HasTokens Target>
Model train(const Corpus<PhraseTree, Target>& corpus, const TrainOptions& options = {},
            const TrainingJob& job = {}) {
  const Bitext bitext = make_bitext(corpus);
  detail::Trainer trainer(bitext, corpus.links, options);
  for (std::size_t pair = 0; pair < corpus.size(); ++pair) {
    try {
      trainer.add(pair, corpus.source[pair]);
    } catch (const LimitError& error) {
      job.reporter.warn("sentence pair " + std::to_string(pair + 1) + " is skipped: " + error.what());
    }
    job.reporter.progress("reading trees", pair + 1, corpus.size());
  }
  // The decoder lists no class model, so that imported models do not pay for one.
  Model model{std::move(trainer).finish(job.reporter),
              TargetLanguage::without_classes(bitext, job),
              {{"lm", 1}, {"lmunk", 0}, {std::string(fallback_column), -2}},
              to_settings(options)};
  for (const detail::TrainedColumn& column : detail::trained_columns)
    model.weights[std::string(column.name)] = column.weight;
  job.reporter.note(std::to_string(model.tables.rules.rule_count()) + " rules");
  return model;
}

}  // namespace graft::tree_to_string
