// Training the learners that a user's program has given to a system.
#pragma once

#include "graft/model/learned_data.hpp"
#include "graft/program/system.hpp"

namespace graft::program {

/// What the learners made, and the options that they had.
struct Learnt {
  LearnedData data;
  Settings options;

  void save(ModelWriter& writer) const {
    data.save(writer);
    for (const auto& [name, value] : options) writer.record(name, value);
  }
};

/// Whether any of the system's features has something to train.
bool has_learners(const System& system);

/// Returns the values of the learners' options of training, and takes them out of `settings`. Throws
/// UsageError for a bad value.
Settings take_learner_options(const System& system, Settings& settings);

/// All ranks call it, and the first gets the data. `model_words` are those of a model that exists, or null.
Learnt train_learners(const System& system, const Settings& options, const RawCorpus& corpus,
                      const Vocabulary* model_words, const TrainingJob& job);

}  // namespace graft::program
