// The model folder: model.json (format version, system, training options), weights.json, and binary files to
// map. It is complete by itself and can be moved. A reader sees the old folder or the new, never a part.
#pragma once

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <cstdio>
#include <filesystem>
#include <map>
#include <nlohmann/json.hpp>
#include <string>

#include "graft/core/settings.hpp"
#include "graft/io/line_reader.hpp"
#include "graft/io/output_file.hpp"
#include "graft/search/weights.hpp"

namespace graft {

struct Manifest {
  std::string system;
  /// A record of the options that made the model.
  Settings training;
};

namespace detail {

inline constexpr int model_format_version = 1;
inline constexpr const char* manifest_name = "model.json";
inline constexpr const char* weights_name = "weights.json";

inline void write_document(const std::filesystem::path& path, const std::string& format,
                           nlohmann::json document) {
  document["format"] = format;
  document["version"] = model_format_version;
  OutputFile file(path);
  file.write(document.dump(2) + '\n');
  file.commit();
}

template <std::invocable<const nlohmann::json&> Extract>
auto read_document(const std::filesystem::path& path, const std::string& format, const Extract& extract) {
  LineReader reader(path);
  std::string text;
  while (const auto line = reader.next()) text.append(*line).push_back('\n');
  try {
    const auto document = nlohmann::json::parse(text);
    if (!document.is_object() || document.value("format", "") != format) {
      throw DataError(path.string(), 0, "this is not a " + format + " file");
    }
    if (document.at("version").get<std::int64_t>() > model_format_version) {
      throw DataError(path.string(), 0, "its format version is newer than this release's; upgrade graft");
    }
    return extract(document);
  } catch (const nlohmann::json::parse_error& error) {
    const std::string_view before = std::string_view(text).substr(0, error.byte - 1);
    throw DataError(path.string(), 1 + std::ranges::count(before, '\n'), "this is not valid JSON");
  } catch (const nlohmann::json::exception& error) {
    throw DataError(path.string(), 0,
                    std::string("a field is missing or of the wrong type: ") + error.what());
  }
}

}  // namespace detail

inline Manifest read_manifest(const std::filesystem::path& folder) {
  if (!std::filesystem::exists(folder / detail::manifest_name)) {
    throw DataError(folder.string(), 0,
                    std::filesystem::exists(folder) ? "this is not a model folder: it has no model.json"
                                                    : "there is no such model folder");
  }
  return detail::read_document(
      folder / detail::manifest_name, "graft-model", [](const nlohmann::json& document) {
        return Manifest{document.at("system").get<std::string>(), document.at("training").get<Settings>()};
      });
}

inline NamedWeights read_weights(const std::filesystem::path& folder) {
  return detail::read_document(
      folder / detail::weights_name, "graft-weights",
      [](const nlohmann::json& document) { return document.at("weights").get<NamedWeights>(); });
}

inline void write_weights(const std::filesystem::path& folder, const NamedWeights& weights) {
  detail::write_document(folder / detail::weights_name, "graft-weights", {{"weights", weights}});
}

/// Builds a folder under a temporary name, and commit() swaps it in. Make it before training, so that a bad
/// path fails early: it must be new, an empty folder or a model. Files that a user left in the old model are
/// carried over.
class ModelWriter {
 public:
  explicit ModelWriter(const std::filesystem::path& folder)
      : folder_(resolve(folder)), staging_(detail::partial_name(folder_)) {
    namespace fs = std::filesystem;
    if (fs::exists(folder_) && !(fs::is_directory(folder_) && (fs::is_empty(folder_) || is_model(folder_)))) {
      throw DataError(folder.string(), 0,
                      "this exists and is not a model, so it is not replaced; name a new folder");
    }
    std::error_code error;
    fs::create_directories(folder_.parent_path(), error);
    if (::access(folder_.parent_path().c_str(), W_OK | X_OK) != 0) {
      throw detail::system_failure(folder.string(), "write");
    }
  }
  ModelWriter(const ModelWriter&) = delete;
  ModelWriter& operator=(const ModelWriter&) = delete;
  ~ModelWriter() {
    std::error_code ignored;
    std::filesystem::remove_all(staging_, ignored);
  }

  /// Where to write the file that will have this name in the folder.
  std::filesystem::path file(const std::string& name) const {
    std::filesystem::create_directory(staging_);
    return staging_ / name;
  }

  void commit(const Manifest& manifest, const NamedWeights& weights) {
    namespace fs = std::filesystem;
    detail::write_document(file(detail::manifest_name), "graft-model",
                           {{"system", manifest.system}, {"training", manifest.training}});
    write_weights(staging_, weights);
    if (!fs::exists(folder_)) {
      fs::rename(staging_, folder_);
      return;
    }
    for (const auto& entry : fs::directory_iterator(folder_)) {
      const fs::path copy = staging_ / entry.path().filename();
      if (!fs::exists(copy))
        fs::copy(entry.path(), copy, fs::copy_options::recursive | fs::copy_options::copy_symlinks);
    }
    exchange();
  }

 private:
  static std::filesystem::path resolve(const std::filesystem::path& folder) {
    const auto full = std::filesystem::weakly_canonical(std::filesystem::absolute(folder));
    return full.has_filename() ? full : full.parent_path();
  }

  static bool is_model(const std::filesystem::path& folder) {
    try {
      read_manifest(folder);
      return true;
    } catch (const DataError&) {
      return false;
    }
  }

  void exchange() const {
#ifdef RENAME_EXCHANGE
    if (::renameat2(AT_FDCWD, staging_.c_str(), AT_FDCWD, folder_.c_str(), RENAME_EXCHANGE) == 0) return;
#endif
    // Some file systems cannot swap. A kill between these steps leaves the old model whole under this name.
    const std::filesystem::path previous = folder_.string() + ".previous-" + std::to_string(::getpid());
    std::filesystem::rename(folder_, previous);
    std::filesystem::rename(staging_, folder_);
    std::filesystem::remove_all(previous);
  }

  std::filesystem::path folder_;
  std::filesystem::path staging_;
};

}  // namespace graft
