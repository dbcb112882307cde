// Trains the ReorderingModel of a system that translates trees, and makes its SwapFeature. The network reads
// only the words, so its opinion of their order does not depend on the parse.
#pragma once

#include <cstddef>

#include "graft/align/corpus_measures.hpp"
#include "graft/extract/reordering_trainer.hpp"
#include "graft/features/swaps.hpp"
#include "graft/model/feature_learner.hpp"

namespace graft {

/// A FeatureLearner. It learns nothing unless the corpus often_reorders().
struct ReorderingLearner {
  using Data = ReorderingModel;

  std::size_t words = ReorderingOptions{}.words;

  void describe(SettingList& list) {
    list.number("reordering-words", words, 0, 1'000'000'000,
                "most words that the reordering model learns from; 0 leaves it out");
  }

  [[nodiscard]] Data train(const TrainingCorpus& corpus, const TrainingJob& /*job*/) const {
    if (!often_reorders(corpus.links())) return {};
    return train_reordering_model(corpus.bitext(), corpus.links(), {.words = words});
  }

  [[nodiscard]] static SwapFeature feature(const Data& model, const Vocabulary& /*target_words*/) {
    return {model, SwapFeature::tree_reach};
  }
};

}  // namespace graft
