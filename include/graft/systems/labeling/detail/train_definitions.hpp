// Training, from the corpus to the model.
#pragma once

#include "graft/systems/labeling/train.hpp"

namespace graft::labeling {

GRAFT_DEFINITION Model train(const PackedCorpus<PhraseTree>& corpus, const TrainOptions& options,
                             const TrainingJob& job) {
  return train_with(options.learner, StandardFeatures{}, corpus, options, job);
}

}  // namespace graft::labeling
