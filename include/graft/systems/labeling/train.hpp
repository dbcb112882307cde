// Trains a tree-labeling model: each sentence pair becomes a labeling, each labeling a story, and each
// decision an example for a classifier.
//
//   const auto model = labeling::train(corpus);
//   const auto mine = labeling::train_with(MyLearner{}, MyFeatures{}, corpus);
#pragma once

#include <algorithm>
#include <mutex>
#include <string>
#include <vector>

#include "graft/align/context_lexicon_trainer.hpp"
#include "graft/align/corpus.hpp"
#include "graft/core/parallel.hpp"
#include "graft/learn/standard_learner.hpp"
#include "graft/systems/labeling/decisions.hpp"
#include "graft/systems/labeling/tables.hpp"
#include "graft/systems/labeling/template_counts.hpp"

namespace graft::labeling {

struct TrainOptions {
  Binarisation binarisation = Binarisation::none;
  Attachment attachment = Attachment::top;
  /// See drop_blocking_links.
  float weak_links = 0.1F;
  /// Learn from a pair with its doubted links as well as without them.
  bool both_readings = true;
  std::size_t templates = 50;
  std::size_t least_examples = 8;
  ContextLexiconOptions context{};
  /// train_with() takes its own.
  StandardLearner learner{.maxent = {.l2 = 3, .min_count = 4, .learning_rate = 0.15F}};

  void describe(SettingList& list) {
    list.choice("binarise", binarisation, {"none", "left", "right"}, "how trees are binarised");
    list.choice("attach", attachment, {"top", "left", "right"}, "where target words without a link go");
    list.number("weak-links", weak_links, 0, 1, "a link of less strength is doubted if it blocks a rule");
    list.toggle("both-readings", both_readings, "learn from a pair both with and without its doubted links");
    list.number("max-templates", templates, 1, 10000, "most right-hand templates kept for a left-hand one");
    list.number("min-examples", least_examples, 1, 1000000000,
                "a left-hand template seen less often gets no classifier");
    context.describe(list);
    learner.describe(list);
  }
};

namespace detail {

struct LabelledPair {
  PhraseTree tree;
  Labeling labeling;
  std::span<const WordId> words;
};

template <HasTokens Target>
Templates label_corpus(const Corpus<PhraseTree, Target>& corpus, const Bitext& bitext,
                       const TrainOptions& options, const Reporter& reporter,
                       std::vector<LabelledPair>& labelled, ContextLexiconTrainer& context) {
  constexpr std::size_t glosses = 3;
  const LinkFrequencies frequencies(bitext, corpus.links);
  TemplateCounts counts;
  for (std::size_t pair = 0; pair < corpus.size(); ++pair) {
    PhraseTree tree;
    try {
      tree = binarise(corpus.source[pair], options.binarisation);
    } catch (const LimitError& error) {
      reporter.warn("sentence pair " + std::to_string(pair + 1) + " is skipped: " + error.what());
      continue;
    }
    const auto source = bitext.source[pair];
    const auto target = bitext.target[pair];
    context.add(word_contexts(tree), target, corpus.links[pair]);
    const Links trusted =
        drop_blocking_links(tree, source, target, corpus.links[pair], frequencies, options.weak_links);
    const auto read = [&](const Links& links) {
      const TemplateCounts::RuleLinker linker(source, target, links, frequencies);
      GhkmFrontier(tree, target.size(), links, options.attachment)
          .for_each_rule({.parts = 1},
                         [&](const GhkmRule& rule) { counts.add(tree, rule, source, target, linker); });
      Labeling labeling = label_tree(tree, target, links, options.attachment);
      labelled.push_back({tree, std::move(labeling), source});
    };
    read(trusted);
    if (options.both_readings && trusted.size() < corpus.links[pair].size()) read(corpus.links[pair]);
    reporter.progress("labelling trees", pair + 1, corpus.size());
  }
  counts.add_glosses(graft::detail::best_glosses(bitext, corpus.links, frequencies, glosses));
  return std::move(counts).build(bitext.source_words, options.templates, options.least_examples);
}

/// By classifier. A forced answer teaches nothing, and neither does a template that was not kept.
template <DecisionFeatures F>
std::vector<Examples> collect_examples(const std::vector<LabelledPair>& labelled, const Templates& templates,
                                       const F& features, Scope scope) {
  std::vector<Examples> examples(binary_classifiers);
  for (std::uint32_t number = 0; number < templates.classifier_of.size(); ++number) {
    if (templates.classifier_of[number] != no_id) examples.push_back({templates.right.bundle(number).size()});
  }
  FeatureList list;
  for (const LabelledPair& pair : labelled) {
    const Source source(pair.tree);
    std::vector<WordId> words(pair.tree.size());
    for (std::size_t position = 0; position < pair.words.size(); ++position)
      words[pair.tree.leaves()[position]] = pair.words[position];
    Story story(source.tree());
    const auto add = [&](std::uint32_t classifier, std::uint32_t label) {
      examples[classifier].add(list_features(features, scope, source, story, list), label);
    };
    retell(story, pair.labeling, [&](const Decision& decision) {
      if (decision.kind != DecisionKind::target_template) {
        if (story.allows(!decision.yes)) add(binary_classifier(decision.kind), decision.yes ? 1 : 0);
        return;
      }
      const std::uint32_t number =
          templates.left.number(templates.left.find(story.left_side(decision.node), words));
      if (templates.classifier_of[number] == no_id) return;
      const auto candidates = templates.right.bundle(number);
      for (std::uint32_t label = 0; label < candidates.size(); ++label) {
        if (!std::ranges::equal(candidates[label].target(), decision.target_template)) continue;
        return add(binary_classifiers + templates.classifier_of[number], label);
      }
    });
  }
  return examples;
}

template <Learner L>
std::vector<ClassifierOf<L>> learn_all(const L& learner, std::vector<Examples> examples,
                                       std::string_view task, const TrainingJob& job) {
  std::vector<ClassifierOf<L>> classifiers(examples.size());
  std::mutex progress_mutex;
  std::size_t done = 0;
  parallel_for(examples.size(), job.threads, [&](std::size_t i) {
    classifiers[i] = learner.train(std::exchange(examples[i], {}));
    const std::scoped_lock lock(progress_mutex);
    job.reporter.progress(task, ++done, examples.size());
  });
  return classifiers;
}

inline NamedWeights default_weights() {
  return {{"history", 0.2},      {"frequency", -0.05}, {"backward", 0.17}, {"lexforward", -0.08},
          {"lexbackward", 0.12}, {"rare", -0.6},       {"backoff", -0.45}, {"cut", 0.45},
          {"template", 0.45},    {"push", 0.9},        {"context", 0.15},  {"words", 0.5},
          {"rules", 0.1},        {"lm", 0.5},          {"classlm", 0.35}};
}

}  // namespace detail

/// A pair whose tree is too large to binarise is skipped with a warning.
template <Learner L, DecisionFeatures F, HasTokens Target>
BasicModel<ClassifierOf<L>, F> train_with(const L& learner, const F& features,
                                          const Corpus<PhraseTree, Target>& corpus,
                                          const TrainOptions& options = {}, const TrainingJob& job = {}) {
  const Bitext bitext = make_bitext(corpus);
  std::vector<detail::LabelledPair> labelled;
  ContextLexiconTrainer context;
  detail::Templates templates =
      detail::label_corpus(corpus, bitext, options, job.reporter, labelled, context);
  const auto learn = [&](Scope scope, std::string_view task) {
    return detail::learn_all(learner, detail::collect_examples(labelled, templates, features, scope), task,
                             job);
  };
  auto local = learn(Scope::local, "learning local classifiers");
  auto history = learn(Scope::history, "learning full-history classifiers");
  job.reporter.note(std::to_string(templates.right.bundle_count()) + " left-hand templates, " +
                    std::to_string(templates.classifier_count) + " with classifiers");
  return {{options.binarisation, std::move(templates), std::move(local), std::move(history),
           context.train(options.context), features},
          TargetLanguage(bitext, job),
          detail::default_weights(),
          to_settings(options)};
}

template <HasTokens Target>
Model train(const Corpus<PhraseTree, Target>& corpus, const TrainOptions& options = {},
            const TrainingJob& job = {}) {
  return train_with(options.learner, StandardFeatures{}, corpus, options, job);
}

}  // namespace graft::labeling
