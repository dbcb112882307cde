// A translation system as the commands see it, with its types hidden. See system_adapter.hpp to add one.
#pragma once

#include <filesystem>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "command.hpp"
#include "graft/align/corpus.hpp"
#include "graft/features/target_language.hpp"
#include "graft/io/sentence_reader.hpp"
#include "graft/search/options.hpp"
#include "graft/search/plain_forest.hpp"
#include "graft/search/translation.hpp"
#include "graft/search/weights.hpp"

namespace graft {
class ModelWriter;
class References;
struct TuneOptions;
}  // namespace graft

namespace graft::cli {

/// The least that a system needs of a file.
enum class Needs { tokens, tree, dependency_tree };

/// What a decoder did with one sentence, in types that are the same for every system.
struct Decoding {
  PlainForest forest;
  std::vector<Translation> translations;
  NamedWeights weights;
  /// For each translation, the JSON object that the system's `annotate` fills; none without that function.
  std::vector<std::string> annotations{};
};

/// An open model with its decoder.
class Translator {
 public:
  virtual ~Translator() = default;
  virtual const std::vector<std::string>& feature_names() const = 0;
  virtual std::vector<Translation> translate(const Sentence& sentence, const NbestOptions& nbest) const = 0;
  /// The sentence's line of `translate --json`.
  virtual std::string translate_to_json(std::size_t id, const Sentence& sentence,
                                        const NbestOptions& nbest) const = 0;
  virtual Decoding record(const Sentence& sentence, const NbestOptions& nbest) const = 0;
  /// Tunes, and writes the weights into the model's folder.
  virtual void tune(std::vector<Sentence> inputs, const References& references, const TuneOptions& options,
                    const Call& call) = 0;
};

using RawCorpus = Corpus<Sentence, Sentence>;

struct System {
  std::string name;
  Needs training_source;
  Needs training_target;
  Needs input;
  std::vector<Flag> training_flags;
  std::vector<Flag> decoding_flags;
  /// Checks the settings at once, and returns the training to run when the corpus has been read.
  std::function<std::function<void(RawCorpus, const TrainingJob&, ModelWriter&)>(const Settings&)> trainer;
  std::function<std::unique_ptr<Translator>(const std::filesystem::path&, const Settings&)> open;
};

const std::vector<System>& systems();
/// Null if there is none of this name.
const System* find_system(const std::string& name);
/// Every system's flags of one kind, each once.
std::vector<Flag> system_flags(std::vector<Flag> System::* kind);

struct OpenModel {
  const System* system;
  std::unique_ptr<Translator> translator;
};
/// Opens --model with the call's decoding flags.
OpenModel open_model(const Call& call);

/// Throws DataError, with the cure, unless the reader's format has what is needed.
void require_format(const SentenceReader& reader, Needs needs, const System& system);

}  // namespace graft::cli
