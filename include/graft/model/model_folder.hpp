// The model folder: model.json (format version, system, training options), weights.json, and binary files to
// map. It is complete by itself and can be moved. model/model_writer.hpp makes one.
#pragma once

#include <filesystem>
#include <map>
#include <string>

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

namespace detail {

inline constexpr int model_format_version = 1;
/// Weights without decoding options are written as version 1.
inline constexpr int weights_format_version = 2;
inline constexpr const char* manifest_name = "model.json";
inline constexpr const char* raw_text_name = "raw.bin";
inline constexpr const char* surface_name = "surface.bin";
inline constexpr const char* surface_setting = "surface-model";
inline constexpr const char* weights_name = "weights.json";

void write_manifest(const std::filesystem::path& path, const Manifest& manifest);

struct WeightsFile {
  NamedWeights weights;
  Settings decoding;
};
WeightsFile read_whole_weights_file(const std::filesystem::path& file);

}  // namespace detail

/// These throw DataError for a file that is missing, wrong or too new.
Manifest read_manifest(const std::filesystem::path& folder);
[[nodiscard]] NamedWeights read_weights_file(const std::filesystem::path& file);
[[nodiscard]] inline NamedWeights read_weights(const std::filesystem::path& folder) {
  return read_weights_file(folder / detail::weights_name);
}
/// The decoding options that a weights file holds.
[[nodiscard]] Settings read_decoding_settings(const std::filesystem::path& weights_file);

/// These replace the weights at once. They must be finite. Without `decoding`, the file keeps its options.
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
