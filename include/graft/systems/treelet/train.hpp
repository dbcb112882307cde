// Trains the dependency treelet system on parsed, word-aligned text.
#pragma once

#include "graft/dependency/train.hpp"

namespace graft::treelet {

/// It takes a Corpus too. The model has default weights, which tuning improves.
Model train(const PackedCorpus<DependencyTree>& corpus, const TrainOptions& options = {},
            const TrainingJob& job = {});

}  // namespace graft::treelet

#ifndef GRAFT_COMPILED
#include "graft/systems/treelet/detail/train_definitions.hpp"
#endif
