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
  explicit ModelWriter(const std::filesystem::path& folder, Reporter reporter = {});
  ModelWriter(const ModelWriter&) = delete;
  ModelWriter& operator=(const ModelWriter&) = delete;
  ~ModelWriter() {
    if (!is_kept_) remove_folder(staging_);
  }

  /// Where to write the file that will have this name in the folder.
  std::filesystem::path file(const std::string& name);

  /// Adds to the manifest's record of training.
  void record(const std::string& name, const std::string& value) { recorded_[name] = value; }
  const Settings& recorded() const { return recorded_; }
  /// Whether commit() has failed and left the finished model somewhere.
  bool has_kept_model() const { return is_kept_; }

  void commit(Manifest manifest, const NamedWeights& weights, const Settings& decoding = {}) {
    commit_whole(std::move(manifest), {weights, decoding});
  }
  /// The same with all that a weights file of another folder held, such as its record of tuning.
  void commit_whole(Manifest manifest, const detail::WeightsFile& weights);

 private:
  static constexpr const char* inner_name = "model";

  static std::filesystem::path resolve(const std::filesystem::path& folder);

  static bool remove_folder(const std::filesystem::path& folder);

  static bool is_model_or_empty(const std::filesystem::path& folder);

  void require_replaceable(const std::filesystem::path& given) const;

  /// A writer locks its folder for as long as it lives, which tells it from one that was left behind.
  void begin_staging();

  void install();

  /// False if some file of the user's can be neither linked nor copied.
  bool carry_over() const;

  /// If it succeeds, the old folder has the temporary name.
  bool exchange();

  /// All the files are in the folder before any takes its name, and the manifest is last.
  void move_files_in() const;

  [[noreturn]] void keep_and_throw(const std::string& cause);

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

#ifndef GRAFT_COMPILED
#include "graft/model/detail/model_writer_definitions.hpp"
#endif
