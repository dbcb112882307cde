// Builds a model folder under a temporary name, and swaps it in at once: after an error, a kill or a power
// cut, the old folder or the new is there whole. What a killed run left behind goes with the next.
//
// A folder that cannot be swapped, such as a mount point, gets its files one by one instead. If that fails
// too, the finished model is kept, and the error says where.
#pragma once

#include <algorithm>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "graft/core/reporter.hpp"
#include "graft/model/model_folder.hpp"

namespace graft {

/// Make it before training, so that a bad path fails early: it must be new, an empty folder or a model. The
/// old model's modes and groups, and files that a user left in it, are carried over.
class ModelWriter {
 public:
  explicit ModelWriter(const std::filesystem::path& folder, Reporter reporter = {})
      : folder_(resolve(folder)), reporter_(std::move(reporter)) {
    require_replaceable(folder);
    std::error_code error;
    std::filesystem::create_directories(folder_.parent_path(), error);
    const bool exists = std::filesystem::exists(folder_);
    stages_inside_ = exists && (!detail::can_write_in(folder_.parent_path()) ||
                                !detail::is_on_same_device(folder_, folder_.parent_path()));
    staging_ = detail::partial_name(stages_inside_ ? folder_ / inner_name : folder_);
    if (!detail::can_write_in(staging_.parent_path())) throw detail::system_failure(folder.string(), "write");
  }
  ModelWriter(const ModelWriter&) = delete;
  ModelWriter& operator=(const ModelWriter&) = delete;
  ~ModelWriter() {
    if (!is_kept_) remove_folder(staging_);
  }

  /// Where to write the file that will have this name in the folder.
  std::filesystem::path file(const std::string& name) {
    if (!lock_) begin_staging();
    if (std::ranges::count(names_, name) == 0) names_.push_back(name);
    return staging_ / name;
  }

  /// Adds to the manifest's record of training.
  void record(const std::string& name, const std::string& value) { recorded_[name] = value; }
  const Settings& recorded() const { return recorded_; }
  /// Whether commit() has failed and left the finished model somewhere.
  bool has_kept_model() const { return is_kept_; }

  void commit(Manifest manifest, const NamedWeights& weights, const Settings& decoding = {}) {
    manifest.training.insert(recorded_.begin(), recorded_.end());
    write_weights_file(file(detail::weights_name), weights, decoding);
    detail::write_manifest(file(detail::manifest_name), manifest);
    try {
      install();
    } catch (const std::exception& error) {
      keep_and_throw(error.what());
    }
    if (!detail::sync_folder(folder_.parent_path())) throw detail::system_failure(folder_.string(), "write");
    if (!remove_folder(staging_))
      reporter_.warn(staging_.string() + ": this earlier copy cannot be removed yet");
  }

 private:
  static constexpr const char* inner_name = "model";

  static std::filesystem::path resolve(const std::filesystem::path& folder) {
    const auto named = [](const std::filesystem::path& path) {
      return path.has_filename() ? path : path.parent_path();
    };
    return named(
        std::filesystem::weakly_canonical(detail::follow_links(named(std::filesystem::absolute(folder)))));
  }

  static bool remove_folder(const std::filesystem::path& folder) {
    namespace fs = std::filesystem;
    std::error_code failure;
    fs::permissions(folder, fs::perms::owner_all, fs::perm_options::add, failure);
    fs::remove_all(folder, failure);
    return !failure;
  }

  static bool is_model_or_empty(const std::filesystem::path& folder) {
    try {
      read_manifest(folder);
      return true;
    } catch (const DataError&) {
      return std::ranges::all_of(
          std::filesystem::directory_iterator(folder), [](const std::filesystem::path& entry) {
            return entry.filename() == "lost+found" || detail::without_partial_suffix(entry) != entry;
          });
    }
  }

  void require_replaceable(const std::filesystem::path& given) const {
    namespace fs = std::filesystem;
    if (!fs::exists(folder_) || (fs::is_directory(folder_) && is_model_or_empty(folder_))) return;
    throw DataError(given.string(), 0,
                    "this exists and is not a model, so it is not replaced; name a new folder");
  }

  /// A writer locks its folder for as long as it lives, which tells it from one that was left behind.
  void begin_staging() {
    namespace fs = std::filesystem;
    const fs::path stem = detail::without_partial_suffix(staging_);
    std::error_code ignored;
    for (const auto& entry : fs::directory_iterator(staging_.parent_path(), ignored)) {
      if (detail::without_partial_suffix(entry.path()) != stem || entry.path() == stem) continue;
      if (detail::is_unlocked_folder(entry.path())) remove_folder(entry.path());
    }
    fs::create_directory(staging_);
    detail::copy_access(folder_, staging_, 0700);
    lock_.emplace(staging_, detail::OpenFile::folder);
    lock_->lock();
  }

  void install() {
    // Training takes long enough for something else to have taken the name.
    require_replaceable(folder_);
    for (const std::string& name : names_) detail::copy_access(folder_ / name, staging_ / name);
    if (!std::filesystem::exists(folder_)) {
      std::filesystem::rename(staging_, folder_);
    } else if (stages_inside_ || !carry_over() || !exchange()) {
      move_files_in();
    }
  }

  /// False if some file of the user's can be neither linked nor copied.
  bool carry_over() const {
    namespace fs = std::filesystem;
    constexpr auto whole = fs::copy_options::recursive | fs::copy_options::copy_symlinks;
    std::error_code failure;
    for (const auto& entry : fs::directory_iterator(folder_)) {
      const fs::path name = entry.path().filename();
      if (name == detail::raw_text_name || name == detail::surface_name ||
          fs::exists(staging_ / detail::without_partial_suffix(name)))
        continue;
      fs::create_hard_link(entry.path(), staging_ / name, failure);
      if (failure) fs::copy(entry.path(), staging_ / name, whole, failure);
      if (failure) return false;
    }
    if (!lock_->make_durable()) throw detail::system_failure(folder_.string(), "write");
    return true;
  }

  /// If it succeeds, the old folder has the temporary name.
  bool exchange() {
    namespace fs = std::filesystem;
    const fs::perms mode = fs::status(folder_).permissions();
    std::error_code failure;
    if (!detail::swap_names(staging_, folder_)) {
      // Some file systems cannot swap. A kill between these steps leaves the old model whole under this name.
      const fs::path previous = folder_.string() + ".previous-" + detail::process_number();
      fs::rename(folder_, previous, failure);
      if (failure) return false;
      fs::rename(staging_, folder_, failure);
      if (failure) {
        fs::rename(previous, folder_);
        return false;
      }
      staging_ = previous;
    }
    fs::permissions(folder_, mode, failure);
    return true;
  }

  /// All the files are in the folder before any takes its name, and the manifest is last.
  void move_files_in() const {
    const auto partial = [&](const std::string& name) { return detail::partial_name(folder_ / name); };
    try {
      for (const std::string& name : names_) {
        std::error_code failure;
        std::filesystem::create_hard_link(staging_ / name, partial(name), failure);
        if (failure) detail::copy_bytes(staging_ / name, partial(name));
        detail::copy_access(staging_ / name, partial(name));
      }
      for (const std::string& name : names_) detail::move_over(partial(name), folder_ / name);
    } catch (const DataError&) {
      for (const std::string& name : names_) detail::remove_file(partial(name));
      throw;
    }
    if (!detail::sync_folder(folder_)) throw detail::system_failure(folder_.string(), "write");
  }

  [[noreturn]] void keep_and_throw(const std::string& cause) {
    // Under its temporary name, the next run would remove it.
    const std::filesystem::path kept =
        detail::without_partial_suffix(staging_).string() + ".saved-" + detail::process_number();
    std::error_code failure;
    std::filesystem::rename(staging_, kept, failure);
    is_kept_ = true;
    throw DataError(folder_.string(), 0,
                    "the new model could not take this name, and is kept as " +
                        (failure ? staging_ : kept).string() + " (" + cause + ')');
  }

  std::filesystem::path folder_;
  Reporter reporter_;
  bool stages_inside_ = false;
  std::filesystem::path staging_;
  std::optional<detail::OpenFile> lock_;
  std::vector<std::string> names_;
  Settings recorded_;
  bool is_kept_ = false;
};

}  // namespace graft
