// A translation system as the program's commands see it, with its types hidden. program/adapter.hpp makes
// one.
#pragma once

#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>
#include "graft/align/corpus.hpp"
#include "graft/core/packed.hpp"
#include "graft/handle/detail/erased_learner.hpp"
#include "graft/io/sentence_reader.hpp"
#include "graft/model/model_writer.hpp"
#include "graft/model/training.hpp"
#include "graft/program/flag.hpp"
#include "graft/program/translator.hpp"

namespace graft::program {

/// As it was read. A pair with an empty side is to be skipped.
struct RawCorpus {
  Packed<Sentence> source;
  Packed<Sentence> target;
  Packed<Links> links;
  Packed<Links> sure_links;
  /// For a system with a reader of its own: the line of each source sentence.
  Packed<std::string> source_lines{};

  template <Archive A>
  void serialize(A& archive) {
    archive(source, target, links, sure_links, source_lines);
  }
};

/// Is given the function that saves a trained model. Only the first rank calls that.
using ModelSaver = std::function<void(const std::function<void(ModelWriter&)>&)>;

/// What the commands need of a system: its name, its options, and how to train and open a model.
struct System {
  std::string name;
  Needs training_source;
  Needs training_target;
  Needs input;
  std::vector<Flag> training_flags;
  std::vector<Flag> decoding_flags;
  /// Checks the settings at once, and returns the training to run when the corpus has been read.
  std::function<std::function<void(RawCorpus, const TrainingJob&, const ModelSaver&)>(const Settings&)>
      trainer;
  std::function<std::unique_ptr<Translator>(const std::filesystem::path&, const Settings&)> open;
  /// These two may be left empty. The program then does not warn of a training option that has no effect, and
  /// does not widen the model's other limits along with --beam.
  OptionLister list_training_options{};
  OptionLister list_decoding_options{};
  /// The features that have options or a trainer. Their options are among the flags above.
  graft::detail::ErasedLearners learners{};
  /// For a system with a reader of its own: it returns the words of a line, or throws with the line's fault.
  std::function<Tokens(std::string_view)> words_of_line{};
};

}  // namespace graft::program
