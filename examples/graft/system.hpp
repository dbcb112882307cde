// The systems that this run of the program has, and opening a model of one.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "command.hpp"
#include "graft/handle/any_feature.hpp"
#include "graft/parse/parse_options.hpp"
#include "graft/program/system.hpp"
#include "graft/syntax/parser.hpp"

namespace graft {
class RawText;
}

namespace graft::program {

/// Their decoders have these features too.
std::vector<System> shipped_systems(const std::vector<AnyFeature>& features);

/// They join the shipped ones, and replace any of the same name.
void add_systems(std::vector<System> own);
/// For help on one system. Any other name changes nothing.
void keep_only_system(const std::string& name);
const std::vector<System>& systems();
/// Null if there is none of this name.
const System* find_system(const std::string& name);
/// Throws DataError if this program lacks the system of the model in this folder.
const System& system_of_model(const std::string& folder, const Manifest& manifest);
bool takes_forests(const System& system);
/// Every system's flags of one kind, each once.
std::vector<Flag> system_flags(std::vector<Flag> System::* kind);

/// What a model is opened for. A model that a host program embeds may be put to `any` use.
enum class ModelUse { decoding, tuning, any };

struct OpenModel {
  const System* system;
  std::unique_ptr<Translator> translator;
  std::string folder;
  Settings training;
  /// By the model's record or the call.
  bool lowercases;
  /// The file that the weights are tuned into.
  std::filesystem::path weights_file;
  /// Null unless the model was trained with --raw.
  std::shared_ptr<const RawText> raw{};
  bool keeps_tokens = false;
  /// Empty unless the model was trained with --parser.
  DependencyParser parser{};
  /// The decoding options of the call merged with the stored ones, under the names that a model stores.
  Settings decoding{};
  ParseOptions parsing{};
  /// The fingerprints that the model and the weights file had when they were opened. These and `untuned` are
  /// empty if the model was opened only for decoding.
  std::string model_fingerprint{};
  std::string weights_fingerprint{};
  /// Under --missing-features ignore: the stored options that neither the system nor a feature has.
  Settings foreign_options{};
  /// The weights that --fresh starts from.
  NamedWeights untuned{};
  /// What is known of the tuning that gave the present weights.
  std::optional<TuningRecord> tuning{};
};
/// What a command that opens a model and reads its input takes, besides flags of its own.
std::vector<Flag> decoding_flags();
/// The names of those that most users need, after the command's own.
std::vector<std::string> with_usual_decoding(std::vector<std::string> own);
/// Opens --model with the call's decoding flags. For tuning, the file of --weights need not exist.
OpenModel open_model(const Call& call, ModelUse use = ModelUse::decoding);
/// These are its two steps, for a caller that adds features in between.
OpenModel open_model_unchecked(const Call& call, ModelUse use = ModelUse::decoding);
void report_missing_features(const Call& call, const OpenModel& model);
/// Defined beside the rest of raw text, which this header's users need not compile.
std::shared_ptr<const RawText> open_raw_text(const std::string& folder);

}  // namespace graft::program
