// The longer functions of model/model_writer.hpp.
#pragma once

#include "graft/model/binary_file.hpp"
#include "graft/model/detail/fingerprints.hpp"
#include "graft/model/model_writer.hpp"

namespace graft {

GRAFT_DEFINITION ModelWriter::ModelWriter(const std::filesystem::path& folder, Reporter reporter)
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

GRAFT_DEFINITION std::filesystem::path ModelWriter::file(const std::string& name) {
  if (!lock_) begin_staging();
  if (std::ranges::count(names_, name) == 0) names_.push_back(name);
  return staging_ / name;
}

GRAFT_DEFINITION void ModelWriter::commit_whole(Manifest manifest, const detail::WeightsFile& weights) {
  manifest.training.insert(recorded_.begin(), recorded_.end());
  detail::write_whole_weights_file(file(detail::weights_name), weights);
  detail::FileFingerprints fingerprints;
  for (const std::string& name : names_) {
    // A file that the user's program adds to the model is that program's to change later.
    const bool is_own =
        std::ranges::count(detail::model_file_names, name) > 0 || detail::is_learned_file_name(name);
    if (is_own && is_binary_file(staging_ / name))
      fingerprints[name] = detail::file_fingerprint(staging_ / name);
  }
  detail::write_manifest(file(detail::manifest_name), manifest, fingerprints);
  try {
    install();
  } catch (const std::exception& error) {
    keep_and_throw(error.what());
  }
  if (!detail::sync_folder(folder_.parent_path())) throw detail::system_failure(folder_.string(), "write");
  if (!remove_folder(staging_))
    reporter_.warn(staging_.string() + ": this earlier copy cannot be removed yet");
}

GRAFT_DEFINITION std::filesystem::path ModelWriter::resolve(const std::filesystem::path& folder) {
  const auto named = [](const std::filesystem::path& path) {
    return path.has_filename() ? path : path.parent_path();
  };
  return named(
      std::filesystem::weakly_canonical(detail::follow_links(named(std::filesystem::absolute(folder)))));
}

GRAFT_DEFINITION bool ModelWriter::remove_folder(const std::filesystem::path& folder) {
  namespace fs = std::filesystem;
  std::error_code failure;
  fs::permissions(folder, fs::perms::owner_all, fs::perm_options::add, failure);
  fs::remove_all(folder, failure);
  return !failure;
}

GRAFT_DEFINITION bool ModelWriter::is_model_or_empty(const std::filesystem::path& folder) {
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

GRAFT_DEFINITION void ModelWriter::require_replaceable(const std::filesystem::path& given) const {
  namespace fs = std::filesystem;
  if (!fs::exists(folder_) || (fs::is_directory(folder_) && is_model_or_empty(folder_))) return;
  throw DataError(given.string(), 0,
                  "this exists and is not a model, so it is not replaced; name a new folder");
}

GRAFT_DEFINITION void ModelWriter::begin_staging() {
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

GRAFT_DEFINITION void ModelWriter::install() {
  // Training takes long enough for something else to have taken the name.
  require_replaceable(folder_);
  for (const std::string& name : names_) detail::copy_access(folder_ / name, staging_ / name);
  if (!std::filesystem::exists(folder_)) {
    std::filesystem::rename(staging_, folder_);
  } else if (stages_inside_ || !carry_over() || !exchange()) {
    move_files_in();
  }
}

GRAFT_DEFINITION bool ModelWriter::carry_over() const {
  namespace fs = std::filesystem;
  constexpr auto whole = fs::copy_options::recursive | fs::copy_options::copy_symlinks;
  const std::vector<std::string> replaced = detail::model_files_in(folder_);
  std::error_code failure;
  for (const auto& entry : fs::directory_iterator(folder_)) {
    const fs::path name = entry.path().filename();
    if (std::ranges::count(replaced, name.string()) > 0 ||
        fs::exists(staging_ / detail::without_partial_suffix(name)))
      continue;
    fs::create_hard_link(entry.path(), staging_ / name, failure);
    if (failure) fs::copy(entry.path(), staging_ / name, whole, failure);
    if (failure) return false;
  }
  if (!lock_->make_durable()) throw detail::system_failure(folder_.string(), "write");
  return true;
}

GRAFT_DEFINITION bool ModelWriter::exchange() {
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

GRAFT_DEFINITION void ModelWriter::move_files_in() const {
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

GRAFT_DEFINITION void ModelWriter::keep_and_throw(const std::string& cause) {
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

}  // namespace graft
