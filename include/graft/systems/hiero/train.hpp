// Trains a Hiero model on word-aligned text: its grammar, its reordering model, a context lexicon and the
// language models.
//
//   const auto model = hiero::train(corpus);
#pragma once

#include <cstddef>

#include "graft/align/packed_corpus.hpp"
#include "graft/cluster/tasks.hpp"
#include "graft/extract/discounting.hpp"
#include "graft/extract/hierarchical.hpp"
#include "graft/extract/reordering_trainer.hpp"
#include "graft/extract/span_trainer.hpp"
#include "graft/extract/word_choice.hpp"
#include "graft/extract/word_scorer.hpp"
#include "graft/model/standard_learners.hpp"
#include "graft/model/training.hpp"
#include "graft/systems/hiero/tables.hpp"

namespace graft::hiero {

/// All the choices of training. They are recorded in the model.
struct TrainOptions {
  HierarchicalOptions extraction{};
  /// 0 means 20, and 40 for a corpus that is_huge().
  std::size_t targets = 0;
  float discount = 0.7F;
  std::size_t span_words = ReorderingOptions{}.words;
  ContextLexiconOptions context{};

  void describe(SettingList& list) {
    extraction.describe(list);
    list.number("table-limit", targets, 0, 100000,
                "most translations stored for a source side; 0 chooses by the corpus's size");
    list.formerly("max-targets");
    list.number("discount", discount, 0, 1, "absolute discount of rule counts");
    list.number("reordering-words", span_words, 0, 1'000'000'000,
                "most words that the reordering model learns from; 0 leaves it out");
    list.formerly("span-words");
    context.describe(list);
  }
};

/// It takes a Corpus too.
Model train(const PackedCorpus<Tokens>& corpus, const TrainOptions& options = {},
            const TrainingJob& job = {});

/// The weights that a model has until it is tuned.
[[nodiscard]] NamedWeights default_weights();

}  // namespace graft::hiero

#ifndef GRAFT_COMPILED
#include "graft/systems/hiero/detail/train_definitions.hpp"
#endif
