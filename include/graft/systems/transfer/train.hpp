// Trains the syntactic-transfer system on word-aligned text with trees on both sides.
//
// Corpus::sure_links are the paper's sure links, and Corpus::links its possible ones. Without sure links,
// every link is sure.
#pragma once

#include <utility>
#include <vector>

#include "graft/cluster/tasks.hpp"
#include "graft/extract/word_choice.hpp"
#include "graft/model/standard_learners.hpp"
#include "graft/model/training.hpp"
#include "graft/systems/transfer/detail/context_trainer.hpp"
#include "graft/systems/transfer/table_builder.hpp"
#include "graft/systems/transfer/weights.hpp"

namespace graft::transfer {

/// All the choices of training. They are recorded in the model.
struct TrainOptions {
  ExtractionOptions extraction{};
  ScoringOptions scoring{};
  std::size_t context_words = 200'000;
  ContextLexiconOptions lexicon{};
  bool uniform = false;
  Preset preset = Preset::graft;

  /// The paper's rules and weights, in a model that has graft's language models and feature names.
  static TrainOptions paper() {
    return {.extraction = {.labels = Labels::strict, .phrases = Phrases::nodes, .composed = Variables::none},
            .context_words = 0,
            .uniform = true};
  }
  /// The paper's system, and nothing that goes beyond it.
  static TrainOptions paper_preset() {
    TrainOptions options = paper();
    options.extraction.label_counts = LabelCounts::nodes;
    options.extraction.lone_words = false;
    options.preset = Preset::paper;
    return options;
  }

  void describe(SettingList& list) {
    list.preset(preset);
    extraction.describe(list);
    scoring.describe(list);
    list.number("context-words", context_words, 0, 1'000'000'000,
                "most words that the span and order models learn from; 0 leaves out all source context");
    lexicon.describe(list);
    list.toggle("uniform-weights", uniform, "start from the paper's weights: 1 for its five models, else 0");
    if (extraction.labels == Labels::strict) list.no_effect({"lean-rules"}, "with --labels strict");
    if (context_words == 0) list.no_effect({"context-passes"}, "with --context-words 0");
    if (extraction.phrases == Phrases::nodes && context_words == 0)
      list.no_effect({"max-extent"}, "with --phrases nodes and --context-words 0");
    if (extraction.phrases == Phrases::nodes && extraction.composed == Variables::none)
      list.no_effect({"min-count"}, "with --phrases nodes and --composed none");
    if (preset == Preset::paper) list.no_effect({"uniform-weights"}, "with --preset paper");
  }
};

namespace detail {

inline SourceContext train_context(const PackedCorpus<PhraseTree, PhraseTree>& corpus,
                                   const CorpusRules& rules, const TrainOptions& options) {
  ContextTrainer trainer(corpus.source(), corpus.bitext(), options.context_words);
  for (std::size_t pair = 0; pair < corpus.size(); ++pair) {
    if (!trainer.wants_next()) continue;
    rules.visit(pair, [&](const AlignedPair& sentence, std::span<const PhrasePair> pairs) {
      trainer.add(sentence, pairs, options.extraction.max_extent);
    });
  }
  return std::move(trainer).train();
}

}  // namespace detail

/// It takes a Corpus too.
Model train(const PackedCorpus<PhraseTree, PhraseTree>& corpus, const TrainOptions& options = {},
            const TrainingJob& given_job = {});

}  // namespace graft::transfer

#ifndef GRAFT_COMPILED
#include "graft/systems/transfer/detail/train_definitions.hpp"
#endif
