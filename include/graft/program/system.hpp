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
#include "graft/io/sentence_reader.hpp"
#include "graft/model/model_writer.hpp"
#include "graft/model/training.hpp"
#include "graft/program/flag.hpp"
#include "graft/search/constraints.hpp"
#include "graft/search/options.hpp"
#include "graft/search/plain_forest.hpp"
#include "graft/search/translation.hpp"
#include "graft/search/weights.hpp"
#include "graft/tune/target.hpp"

namespace graft::program {

/// The least that a system needs of a file.
enum class Needs { tokens, tree, dependency_tree };

/// One thing to translate. With a lattice, the sentence is the words of its arcs.
struct Input {
  Sentence sentence{};
  WordLattice lattice{};
  /// Of raw text: the words with the case that they had.
  std::vector<std::string> cased{};

  template <Archive A>
  void serialize(A& archive) {
    archive(sentence, lattice, cased);
  }
};

/// At most one of the two is there.
struct Demand {
  std::optional<std::string> target{};
  std::optional<Constraints> constraints{};
  /// Of raw text: the target or the required phrases, as they were written.
  std::vector<std::string> as_written{};

  bool any() const { return target || constraints; }

  template <Archive A>
  void serialize(A& archive) {
    archive(target, constraints, as_written);
  }
};

/// What a decoder did with one sentence, in types that are the same for every system.
struct Decoding {
  std::vector<Translation> translations;
  /// For each translation, the JSON object that the system's `annotate` gives; none without that function.
  std::vector<std::string> annotations{};
  /// Only if it was asked for.
  std::optional<PlainForest> forest{};
  /// Why a Demand left no translation.
  std::string unmet{};
};

/// An open model with its decoder.
class Translator {
 public:
  virtual ~Translator() = default;
  virtual const std::vector<std::string>& feature_names() const = 0;
  virtual NamedWeights weights() const = 0;
  /// They replace all sparse weights, and the dense ones that they name.
  virtual void use_weights(NamedWeights weights) = 0;
  /// The model's weights for features that this program lacks.
  virtual const NamedWeights& foreign_weights() const = 0;
  virtual const Vocabulary& source_words() const = 0;
  virtual bool takes_lattices() const = 0;
  /// False if the search gives the same translation whatever the weights.
  virtual bool uses_weights() const { return true; }
  virtual void translate(const Input& input, const NbestOptions& nbest,
                         const TranslationVisitor& visit) const = 0;
  virtual Decoding record(const Input& input, const Demand& demand, const NbestOptions& nbest,
                          bool with_forest) const = 0;
  /// It refers to this object, and sets its weights.
  virtual TuningTarget tuning_target(std::vector<Input> inputs, std::size_t forest_megabytes) = 0;
};

/// As it was read. A pair with an empty side is to be skipped.
struct RawCorpus {
  Packed<Sentence> source;
  Packed<Sentence> target;
  Packed<Links> links;
  Packed<Links> sure_links;

  template <Archive A>
  void serialize(A& archive) {
    archive(source, target, links, sure_links);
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
};

}  // namespace graft::program
