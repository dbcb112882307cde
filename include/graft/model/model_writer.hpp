// Builds a model folder under a temporary name, and swaps it in at once: after an error, a kill or a power
// cut, the old folder or the new is there whole. What a killed run left behind goes with the next.
#pragma once

#include <filesystem>
#include <optional>
#include <string>

#include "graft/model/model_folder.hpp"

namespace graft {

/// Make it before training, so that a bad path fails early: it must be new, an empty folder or a model. Files
/// that a user left in the old model are carried over.
class ModelWriter {
 public:
  explicit ModelWriter(const std::filesystem::path& folder)
      : folder_(resolve(folder)), staging_(detail::partial_name(folder_)) {
    require_replaceable(folder);
    std::error_code error;
    std::filesystem::create_directories(folder_.parent_path(), error);
    if (!detail::can_write_in(folder_.parent_path())) {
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
  std::filesystem::path file(const std::string& name) {
    if (!lock_) begin_staging();
    return staging_ / name;
  }

  /// Adds to the manifest's record of training.
  void record(const std::string& name, const std::string& value) { recorded_[name] = value; }

  void commit(Manifest manifest, const NamedWeights& weights) {
    namespace fs = std::filesystem;
    manifest.training.insert(recorded_.begin(), recorded_.end());
    detail::write_manifest(file(detail::manifest_name), manifest);
    write_weights(staging_, weights);
    // Training takes long enough for something else to have taken the name.
    require_replaceable(folder_);
    const bool replaces = fs::exists(folder_);
    if (replaces) carry_over();
    if (!lock_->make_durable()) throw detail::system_failure(folder_.string(), "write");
    if (replaces) {
      exchange();
    } else {
      fs::rename(staging_, folder_);
    }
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

  void require_replaceable(const std::filesystem::path& given) const {
    namespace fs = std::filesystem;
    if (!fs::exists(folder_) || (fs::is_directory(folder_) && (fs::is_empty(folder_) || is_model(folder_))))
      return;
    throw DataError(given.string(), 0,
                    "this exists and is not a model, so it is not replaced; name a new folder");
  }

  /// A writer locks its folder for as long as it lives, which tells it from one that was left behind.
  void begin_staging() {
    namespace fs = std::filesystem;
    std::error_code ignored;
    for (const auto& entry : fs::directory_iterator(folder_.parent_path(), ignored)) {
      if (detail::without_partial_suffix(entry.path()) != folder_ || entry.path() == folder_) continue;
      if (detail::is_unlocked_folder(entry.path())) fs::remove_all(entry.path(), ignored);
    }
    fs::create_directory(staging_);
    lock_.emplace(staging_, detail::OpenFile::folder);
    lock_->lock();
  }

  void carry_over() const {
    namespace fs = std::filesystem;
    for (const auto& entry : fs::directory_iterator(folder_)) {
      const fs::path name = entry.path().filename();
      if (fs::exists(staging_ / detail::without_partial_suffix(name))) continue;
      fs::copy(entry.path(), staging_ / name, fs::copy_options::recursive | fs::copy_options::copy_symlinks);
    }
  }

  void exchange() const {
    if (detail::swap_names(staging_, folder_)) return;
    // Some file systems cannot swap. A kill between these steps leaves the old model whole under this name.
    const std::filesystem::path previous = folder_.string() + ".previous-" + detail::process_number();
    std::filesystem::rename(folder_, previous);
    std::error_code failure;
    std::filesystem::rename(staging_, folder_, failure);
    if (failure) {
      std::filesystem::rename(previous, folder_);
      throw DataError(folder_.string(), 0, "cannot write: " + failure.message());
    }
    std::filesystem::remove_all(previous);
  }

  std::filesystem::path folder_;
  std::filesystem::path staging_;
  std::optional<detail::OpenFile> lock_;
  Settings recorded_;
};

}  // namespace graft
