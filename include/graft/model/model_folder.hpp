// A model folder holds model.json, weights.json, and binary files to map. model.json has the format version,
// the system, the training options, and a fingerprint of each binary file. The folder is complete by itself
// and can be moved. model/model_writer.hpp makes one.
#pragma once

#include <array>
#include <concepts>
#include <cstdint>
#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "graft/core/settings.hpp"
#include "graft/io/output_file.hpp"
#include "graft/search/weights.hpp"

namespace graft {

/// What model.json says.
struct Manifest {
  std::string system;
  /// A record of the options that made the model.
  Settings training;
};

/// What a weights file says of the tuning that made it.
struct TuningRecord {
  std::uint64_t seed = 0;
  /// The names of the development set's files, as they were given. A ModelHandle leaves them empty if it
  /// was given sentences and not files.
  std::string source{};
  std::vector<std::string> references{};
  std::size_t sentences = 0;
  /// The BLEU is that of the development set, under the tokenizer that is named below.
  double bleu = 0;
  std::string tokenizer{};
  /// Whether tuning started from the weights of an untuned model.
  bool was_fresh = false;
};

namespace detail {

inline constexpr int model_format_version = 1;
/// Weights without decoding options are written as version 1.
inline constexpr int weights_format_version = 2;
inline constexpr const char* language_name = "language.bin";
inline constexpr const char* manifest_name = "model.json";
inline constexpr const char* parser_name = "source-parser.bin";
inline constexpr const char* parser_setting = "parser";
inline constexpr const char* raw_text_name = "raw.bin";
inline constexpr const char* surface_name = "surface.bin";
inline constexpr const char* surface_setting = "surface-model";
inline constexpr const char* tables_name = "tables.bin";
inline constexpr const char* weights_name = "weights.json";
inline constexpr std::array<std::string_view, 7> model_file_names{
    manifest_name, weights_name, tables_name, language_name, surface_name, raw_text_name, parser_name};

inline constexpr std::string_view learned_prefix = "learned-";
inline constexpr std::string_view learned_suffix = ".bin";

/// Whether LearnedData could have a file of this name.
bool is_learned_file_name(std::string_view name);
/// Returns the names that every model may have, and then those of the learned files that the folder's
/// model.json lists. Any other file in the folder is one that a user left there.
std::vector<std::string> model_files_in(const std::filesystem::path& folder);

/// The fingerprints of a model's binary files, by the files' names. See model/detail/fingerprints.hpp.
using FileFingerprints = std::map<std::string, std::string>;

void write_manifest(const std::filesystem::path& path, const Manifest& manifest,
                    const FileFingerprints& files);
FileFingerprints read_file_fingerprints(const std::filesystem::path& folder);

/// Returns what `open` returns. If training swaps in another folder meanwhile, `open` may have seen files of
/// both, so it is called again.
template <std::invocable Open>
auto open_one_model(const std::filesystem::path& folder, const Open& open) {
  while (true) {
    const std::uint64_t before = inode_of(folder);
    try {
      auto opened = open();
      if (inode_of(folder) == before) return opened;
    } catch (const DataError&) {
      if (inode_of(folder) == before) throw;
    }
  }
}

struct WeightsFile {
  NamedWeights weights;
  Settings decoding{};
  std::optional<TuningRecord> tuning{};
  /// The weights before the first tuning. They are kept only if the system has no defaults to go back to.
  NamedWeights untuned{};
};
WeightsFile read_whole_weights_file(const std::filesystem::path& file);
/// Leaves the weights empty. Opening the model reads those, and sparse features have very many.
WeightsFile read_all_but_weights(const std::filesystem::path& file);
void write_whole_weights_file(const std::filesystem::path& file, const WeightsFile& content);

}  // namespace detail

/// These throw DataError for a file that is missing, wrong or too new.
Manifest read_manifest(const std::filesystem::path& folder);
[[nodiscard]] NamedWeights read_weights_file(const std::filesystem::path& file);
[[nodiscard]] inline NamedWeights read_weights(const std::filesystem::path& folder) {
  return read_weights_file(folder / detail::weights_name);
}
/// The decoding options that a weights file holds.
[[nodiscard]] Settings read_decoding_settings(const std::filesystem::path& weights_file);
/// Returns nothing if the weights were not tuned, or were saved without a record.
[[nodiscard]] inline std::optional<TuningRecord> read_tuning_record(
    const std::filesystem::path& weights_file) {
  return detail::read_whole_weights_file(weights_file).tuning;
}

/// These replace the weights at once, and drop any record of tuning. They must be finite. Without `decoding`,
/// the file keeps its options.
void write_weights_file(const std::filesystem::path& file, const NamedWeights& weights,
                        const Settings& decoding);
void write_weights_file(const std::filesystem::path& file, const NamedWeights& weights);
inline void write_weights(const std::filesystem::path& folder, const NamedWeights& weights) {
  write_weights_file(folder / detail::weights_name, weights);
}
inline void write_weights(const std::filesystem::path& folder, const NamedWeights& weights,
                          const Settings& decoding) {
  write_weights_file(folder / detail::weights_name, weights, decoding);
}

}  // namespace graft

#ifndef GRAFT_COMPILED
#include "graft/model/detail/folder_definitions.hpp"
#endif
