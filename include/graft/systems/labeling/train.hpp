// Trains a tree-labeling model: each sentence pair becomes a labeling, each labeling a story, and each
// decision an example for a classifier.
//
//   const auto model = labeling::train(corpus);
//   const auto mine = labeling::train_with(MyLearner{}, MyFeatures{}, corpus);
#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include "graft/align/packed_corpus.hpp"
#include "graft/cluster/tasks.hpp"
#include "graft/learn/context_lexicon_trainer.hpp"
#include "graft/learn/standard_learner.hpp"
#include "graft/model/standard_learners.hpp"
#include "graft/model/training.hpp"
#include "graft/systems/labeling/decisions.hpp"
#include "graft/systems/labeling/detail/template_counts.hpp"
#include "graft/systems/labeling/labeling.hpp"
#include "graft/systems/labeling/tables.hpp"

namespace graft::labeling {

/// All the choices of training. They are recorded in the model.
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
  StandardLearner learner{.maxent = {.l2 = 3, .min_count = 4, .learning_rate = 0.15F, .min_weight = 0.1F}};
  Preset preset = Preset::graft;
  ReorderingLearner reordering{};

  /// The paper's system: every link is trusted, and the story's probability is the whole score.
  static TrainOptions paper_preset() {
    TrainOptions options{.weak_links = 0, .both_readings = false, .preset = Preset::paper};
    options.context.passes = 0;
    options.reordering.words = 0;
    return options;
  }

  void describe(SettingList& list) {
    list.preset(preset);
    list.choice("binarise", binarisation, {"none", "left", "right"}, "how trees are binarised");
    list.choice("attach", attachment, {"top", "left", "right"}, "where target words without a link go");
    list.number("weak-links", weak_links, 0, 1, "a link of less strength is doubted if it blocks a rule");
    list.toggle("both-readings", both_readings, "learn from a pair both with and without its doubted links");
    list.number("template-limit", templates, 1, 10000, "most right-hand templates kept for a left-hand one");
    list.formerly("max-templates");
    list.number("min-examples", least_examples, 1, 1000000000,
                "a left-hand template seen less often gets no classifier");
    context.describe(list);
    learner.describe(list);
    reordering.describe(list);
    if (weak_links == 0) list.no_effect({"both-readings"}, "with --weak-links 0");
    if (preset == Preset::paper) list.no_effect({"context-passes"}, "with --preset paper");
  }
};

namespace detail {

/// A sentence pair with one of its sets of links.
struct Reading {
  std::size_t pair = 0;
  Links links{};

  template <Archive A>
  void serialize(A& archive) {
    archive(pair, links);
  }
};

/// One classifier's examples in both scopes: the local features of each are the first of its features.
class ScopedExamples {
 public:
  explicit ScopedExamples(std::size_t class_count = 2) : whole_{class_count} {}

  void add(FeatureHashes features, std::size_t local_count, std::uint32_t label) {
    whole_.add(features, label);
    local_counts_.push_back(static_cast<std::uint32_t>(local_count));
  }
  void expect_times_as_many(std::size_t times) {
    whole_.features.reserve(times * whole_.size(), times * whole_.features.item_count());
  }

  const Examples& whole() const { return whole_; }
  Examples take_local() {
    whole_.features.truncate_rows([&](std::size_t example) { return local_counts_[example]; });
    return std::exchange(*this, ScopedExamples()).whole_;
  }

 private:
  Examples whole_;
  PagedVector<std::uint32_t> local_counts_;
};

/// The classifiers whose examples are gathered in one pass over the corpus.
struct Sweep {
  std::size_t first;
  std::size_t end;
  std::size_t step = 1;

  bool has(std::size_t classifier) const {
    return classifier >= first && classifier < end && (classifier - first) % step == 0;
  }
};

/// Examples are most of training's memory, so of a large corpus a part is held at a time. Ranks share them
/// out instead.
inline std::vector<Sweep> sweeps_for(const Bitext& bitext, std::size_t classifiers, const Workers& workers) {
  if (!is_large(bitext) || workers.ranks() > 1) return {{0, classifiers}};
  return {{0, 1},
          {1, binary_classifiers},
          {binary_classifiers, classifiers, 2},
          {binary_classifiers + 1, classifiers, 2}};
}

/// Refers to the corpus and the options.
class LabelledCorpus {
 public:
  LabelledCorpus(const PackedCorpus<PhraseTree>& corpus, const TrainOptions& options)
      : corpus_(corpus), bitext_(corpus.bitext()), options_(options) {}

  /// Call it first, and once.
  Templates label(const Reporter& reporter) {
    constexpr std::size_t glosses = 3;
    const LinkFrequencies frequencies(bitext_, corpus_.links());
    TemplateCounts counts;
    for (std::size_t pair = 0; pair < corpus_.size(); ++pair) {
      PhraseTree tree;
      try {
        tree = binarise(corpus_.source()[pair], options_.binarisation);
      } catch (const LimitError& error) {
        reporter.warn("sentence pair " + std::to_string(pair + 1) + " is skipped: " + error.what());
      }
      trees_.push_back(tree);
      if (!tree.empty()) read_pair(pair, tree, frequencies, counts);
      reporter.progress("labelling trees", pair + 1, corpus_.size());
    }
    if (options_.preset == Preset::graft)
      counts.add_glosses(graft::detail::best_glosses(bitext_, corpus_.links(), frequencies, glosses));
    return std::move(counts).build(bitext_.source_words, options_.templates, options_.least_examples);
  }

  /// By classifier, for those of the sweep that this rank owns.
  template <DecisionFeatures F>
  std::vector<ScopedExamples> examples(const Templates& templates, const F& features, Sweep sweep,
                                       const Workers& workers) const {
    std::vector<ScopedExamples> examples(binary_classifiers);
    for (std::uint32_t number = 0; number < templates.classifier_of.size(); ++number) {
      if (templates.classifier_of[number] != no_id)
        examples.emplace_back(templates.right.bundle(number).size());
    }
    FeatureList list;
    for (std::size_t i = 0; i < readings_.size(); ++i) {
      // These are the largest arrays of training, and to grow them by doubling would copy them all.
      if (i == readings_.size() / 16) {
        for (ScopedExamples& gathered : examples) gathered.expect_times_as_many(18);
      }
      tell(readings_[i], templates,
           [&](const Source& source, const Story& story, std::uint32_t classifier, std::uint32_t label) {
             if (!sweep.has(classifier) || !workers.owns(classifier)) return;
             const std::size_t local_count =
                 list_features(features, Scope::local, source, story, list).size();
             features.history(source, story, list);
             examples[classifier].add(list.hashes(), local_count, label);
           });
    }
    return examples;
  }

  const Packed<PhraseTree>& trees() const { return trees_; }

 private:
  void read_pair(std::size_t pair, const PhraseTree& tree, const LinkFrequencies& frequencies,
                 TemplateCounts& counts) {
    const auto source = bitext_.source[pair];
    const auto target = bitext_.target[pair];
    const auto read = [&](const Links& links) {
      const TemplateCounts::RuleLinker linker(source, target, links, frequencies);
      GhkmFrontier(tree, target.size(), links, options_.attachment)
          .for_each_rule({.parts = 1},
                         [&](const GhkmRule& rule) { counts.add(tree, rule, source, target, linker); });
      readings_.push_back({pair, links});
    };
    const Links given = corpus_.links()[pair];
    const Links trusted = drop_blocking_links(tree, source, target, given, frequencies, options_.weak_links);
    read(trusted);
    if (options_.both_readings && trusted.size() < given.size()) read(given);
  }

  /// Calls `add(source, story, classifier, label)` for each decision. A forced answer teaches nothing, and
  /// neither does a template that was not kept.
  template <std::invocable<const Source&, const Story&, std::uint32_t, std::uint32_t> Add>
  void tell(const Reading& reading, const Templates& templates, const Add& add) const {
    const PhraseTree tree = trees_[reading.pair];
    const Source source(tree);
    std::vector<WordId> words(tree.size());
    for (std::size_t position = 0; position < tree.word_count(); ++position)
      words[tree.leaves()[position]] = bitext_.source[reading.pair][position];
    Story story(source.tree());
    const Labeling labeling =
        label_tree(tree, bitext_.target[reading.pair], reading.links, options_.attachment);
    retell(story, labeling, [&](const Decision& decision) {
      if (decision.kind != DecisionKind::target_template) {
        if (story.allows(!decision.yes))
          add(source, story, binary_classifier(decision.kind), decision.yes ? 1 : 0);
        return;
      }
      const std::uint32_t number =
          templates.left.number(templates.left.find(story.left_side(decision.node), words));
      if (templates.classifier_of[number] == no_id) return;
      const auto candidates = templates.right.bundle(number);
      for (std::uint32_t label = 0; label < candidates.size(); ++label) {
        if (!std::ranges::equal(candidates[label].target(), decision.target_template)) continue;
        return add(source, story, binary_classifiers + templates.classifier_of[number], label);
      }
    });
  }

  const PackedCorpus<PhraseTree>& corpus_;
  const Bitext& bitext_;
  const TrainOptions& options_;
  /// Binarised, or empty for a pair that is skipped.
  Packed<PhraseTree> trees_;
  Packed<Reading> readings_;
};

/// Sets the sweep's classifiers. The local scope uses the examples up.
template <Learner L>
void learn_all(const L& learner, std::span<ScopedExamples> examples, Scope scope, Sweep sweep,
               std::vector<ClassifierOf<L>>& classifiers, const TrainingJob& job) {
  const bool is_local = scope == Scope::local;
  Tasks tasks;
  for (std::size_t i = sweep.first; i < sweep.end; i += sweep.step) {
    tasks.add(is_local ? "learning local classifiers" : "learning full-history classifiers", classifiers[i],
              [&, i] {
                return is_local ? learner.train(examples[i].take_local())
                                : learner.train(examples[i].whole());
              });
  }
  tasks.run(job.workers(), job.reporter);
}

inline Settings stored_search(const Bitext& bitext, const Packed<Links>& links, Preset preset) {
  if (preset == Preset::paper) return stored_decoding(preset);
  if (mostly_keeps_order(links)) return {{"left-sides", "3"}, {"right-sides", "12"}, {"tolerance", "8"}};
  return reorders_long_sentences(bitext, links) ? Settings{{"beam", "50"}} : Settings{};
}

inline NamedWeights default_weights(Preset preset) {
  if (preset == Preset::paper) return {{"history", 1}, {"cut", 1}, {"template", 1}, {"push", 1}};
  return {{"history", 0.2},      {"frequency", -0.05}, {"backward", 0.17}, {"lexforward", -0.08},
          {"lexbackward", 0.12}, {"rare", -0.6},       {"backoff", -0.45}, {"cut", 0.45},
          {"template", 0.45},    {"push", 0.9},        {"context", 0.15},  {"words", 0.5},
          {"rules", 0.1},        {"lm", 0.5},          {"classlm", 0.35}};
}

}  // namespace detail

/// It takes a Corpus too. A pair whose tree is too large to binarise is skipped with a warning.
template <Learner L, DecisionFeatures F>
BasicModel<ClassifierOf<L>, F> train_with(const L& learner, const F& features,
                                          const PackedCorpus<PhraseTree>& corpus,
                                          const TrainOptions& options = {},
                                          const TrainingJob& given_job = {}) {
  const TrainingJob job = given_job.under(options.preset);
  const Reporter reporter = job.workers().once(job.reporter);
  detail::LabelledCorpus labelled(corpus, options);
  detail::Templates templates = labelled.label(reporter);
  // First, since the classifiers leave the heap in small pages, which slows random reads.
  ContextLexicon context;
  graft::detail::CommonParts common;
  Tasks tasks;
  add_learner(tasks, ContextLearner{options.context}, TrainingCorpus(corpus).with_sources(labelled.trees()),
              job, context);
  common.add_to(tasks, corpus, job);
  common.add_reordering_to(tasks, options.reordering, corpus, job);
  tasks.run(job.workers(), reporter);
  const std::size_t count = std::size_t{detail::binary_classifiers} + templates.classifier_count;
  std::vector<ClassifierOf<L>> history(count);
  std::vector<ClassifierOf<L>> local(count);
  for (const detail::Sweep sweep : detail::sweeps_for(corpus.bitext(), count, job.workers())) {
    auto examples = labelled.examples(templates, features, sweep, job.workers());
    detail::learn_all(learner, examples, Scope::history, sweep, history, job);
    detail::learn_all(learner, examples, Scope::local, sweep, local, job);
  }
  job.finish(templates.right);
  reporter.note(std::to_string(templates.right.bundle_count()) + " left-hand templates, " +
                std::to_string(templates.classifier_count) + " with classifiers");
  BasicModel<ClassifierOf<L>, F> model{{options.binarisation, std::move(templates), std::move(local),
                                        std::move(history), std::move(context), features},
                                       {},
                                       detail::default_weights(options.preset),
                                       to_settings(options)};
  common.move_into(model);
  model.decoding = detail::stored_search(corpus.bitext(), corpus.links(), options.preset);
  return model;
}

Model train(const PackedCorpus<PhraseTree>& corpus, const TrainOptions& options = {},
            const TrainingJob& job = {});

}  // namespace graft::labeling

#ifndef GRAFT_COMPILED
#include "graft/systems/labeling/detail/train_definitions.hpp"
#endif
