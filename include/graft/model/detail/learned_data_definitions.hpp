// The functions of model/learned_data.hpp that do not depend on an object's type.
#pragma once

#include <algorithm>

#include "graft/model/detail/fingerprints.hpp"
#include "graft/model/learned_data.hpp"

namespace graft {

GRAFT_DEFINITION LearnedData LearnedData::open(const std::filesystem::path& folder) {
  LearnedData learned;
  learned.folder_ = folder.string();
  for (const auto& [name, fingerprint] : detail::read_file_fingerprints(folder)) {
    if (!detail::is_learned_file_name(name)) continue;
    auto entry = std::make_shared<Entry>();
    entry->file.emplace(folder / name);
    learned.entries_[name] = std::move(entry);
  }
  return learned;
}

GRAFT_DEFINITION std::string LearnedData::file_name(std::string_view kind) {
  std::string name = std::string(detail::learned_prefix).append(kind).append(detail::learned_suffix);
  std::ranges::replace(name, ' ', '-');
  if (!detail::is_learned_file_name(name)) {
    throw UsageError("the file_kind '" + std::string(kind) +
                     "' cannot name a file; use only ASCII letters, digits, spaces, hyphens and underscores");
  }
  return name;
}

GRAFT_DEFINITION const void* LearnedData::find(
    std::string_view kind, const std::type_info& type,
    std::shared_ptr<const void> (*read)(const detail::MappedFile&)) const {
  const auto found = entries_.find(file_name(kind));
  if (found == entries_.end()) return nullptr;
  Entry& entry = *found->second;
  const std::scoped_lock lock(entry.mutex);
  if (!entry.object && entry.file) {
    entry.object = read(*entry.file);
    entry.type = &type;
  }
  if (*entry.type != type) throw UsageError("two types have the file_kind '" + std::string(kind) + "'");
  return entry.object.get();
}

GRAFT_DEFINITION void LearnedData::throw_missing(std::string_view kind) const {
  throw DataError(folder_.empty() ? "the model" : folder_, 0,
                  "this model has no " + file_name(kind) +
                      ", which one of the features needs; train the model with that feature, or add the "
                      "feature to it by `train --into`");
}

GRAFT_DEFINITION std::vector<std::string> LearnedData::unread_files() const {
  std::vector<std::string> names;
  for (const auto& [name, entry] : entries_) {
    const std::scoped_lock lock(entry->mutex);
    if (!entry->object) names.push_back(name);
  }
  return names;
}

GRAFT_DEFINITION void LearnedData::save(ModelWriter& writer) const {
  for (const auto& [name, entry] : entries_) {
    if (entry->file) {
      OutputFile copy(writer.file(name));
      copy.write(entry->file->bytes);
      copy.commit();
    } else {
      entry->save(entry->object.get(), writer.file(name));
    }
  }
}

GRAFT_DEFINITION void save_model_with(const std::filesystem::path& folder, const LearnedData& learned,
                                      ModelWriter& writer) {
  Manifest manifest = read_manifest(folder);
  for (const auto& [name, value] : writer.recorded()) manifest.training[name] = value;
  detail::require_files_of_one_model(folder);
  for (const std::string& name : detail::model_files_in(folder)) {
    if (is_binary_file(folder / name)) detail::copy_bytes(folder / name, writer.file(name));
  }
  learned.save(writer);
  writer.commit_whole(std::move(manifest), detail::read_whole_weights_file(folder / detail::weights_name));
}

}  // namespace graft
