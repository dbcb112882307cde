// Trains the dependency treelet system on parsed, word-aligned text.
#pragma once

#include "graft/dependency/train.hpp"

namespace graft::treelet {

/// It takes a Corpus too. The model has default weights, which tuning improves.
inline Model train(const PackedCorpus<DependencyTree>& corpus, const TrainOptions& options = {},
                   const TrainingJob& job = {}) {
  Model model = dependency::Trainer(corpus, options, job).train();
  if (options.preset == Preset::graft && mostly_keeps_order(corpus.links()))
    model.decoding = {{"beam", "30"}, {"threshold", "2"}, {"tightening", "1.5"}};
  return model;
}

}  // namespace graft::treelet
