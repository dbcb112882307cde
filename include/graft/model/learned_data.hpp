// What a model's features have learnt: one object of each Storable type, told apart by their `file_kind`.
// Each is a file of the model's folder, named "learned-KIND.bin". An opened model maps all those files, and
// reads one when its type is first asked for, so a model can be opened and saved again by a program that
// knows none of the types. Copies share the objects. The const functions are safe from any number of threads.
#pragma once

#include <filesystem>
#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <string_view>
#include <typeinfo>
#include <utility>
#include <vector>

#include "graft/model/binary_file.hpp"
#include "graft/model/model_writer.hpp"

namespace graft {

class LearnedData {
 public:
  /// Maps the files that the folder's model.json lists. Throws DataError if one is missing.
  [[nodiscard]] static LearnedData open(const std::filesystem::path& folder);

  /// Returns the name of the file for a kind, in which a space becomes a hyphen. Throws UsageError unless the
  /// kind has only ASCII letters, digits, spaces, hyphens and underscores.
  [[nodiscard]] static std::string file_name(std::string_view kind);

  /// Replaces the object of this kind. The result stays in place, and may be changed until a copy is made.
  template <Storable T>
  T& set(T object) {
    auto kept = std::make_shared<T>(std::move(object));
    auto entry = std::make_shared<Entry>();
    entry->object = kept;
    entry->type = &typeid(T);
    entry->save = [](const void* stored, const std::filesystem::path& path) {
      save_binary(*static_cast<const T*>(stored), path);
    };
    entries_[file_name(T::file_kind)] = std::move(entry);
    return *kept;
  }

  /// Returns null if there is no object of this kind. Throws DataError if its file
  /// is damaged or too new, and UsageError if another type has been used for the kind.
  template <Storable T>
  [[nodiscard]] const T* find() const {
    return static_cast<const T*>(find(T::file_kind, typeid(T), [](const detail::MappedFile& file) {
      return std::shared_ptr<const void>(std::make_shared<const T>(detail::read_binary<T>(file)));
    }));
  }

  /// The same, but throws DataError if there is none.
  template <Storable T>
  [[nodiscard]] const T& get() const {
    const T* found = find<T>();
    if (found == nullptr) throw_missing(T::file_kind);
    return *found;
  }

  /// Returns the names of the files whose objects nothing has asked for.
  [[nodiscard]] std::vector<std::string> unread_files() const;

  void save(ModelWriter& writer) const;

 private:
  struct Entry {
    std::optional<detail::MappedFile> file;
    /// It guards the next two, which are null until the file is read.
    std::mutex mutex;
    std::shared_ptr<const void> object;
    const std::type_info* type = nullptr;
    /// It is only for an object that is from no file.
    void (*save)(const void*, const std::filesystem::path&) = nullptr;
  };

  const void* find(std::string_view kind, const std::type_info& type,
                   std::shared_ptr<const void> (*read)(const detail::MappedFile&)) const;
  [[noreturn]] void throw_missing(std::string_view kind) const;

  std::string folder_;
  /// They are listed by the names of their files.
  std::map<std::string, std::shared_ptr<Entry>> entries_;
};

/// Writes the model that is in `folder`, as it is but for these objects, which replace any of the same kinds.
/// What the writer has recorded takes the place of the model's record of those options. Throws DataError.
void save_model_with(const std::filesystem::path& folder, const LearnedData& learned, ModelWriter& writer);

}  // namespace graft

#ifndef GRAFT_COMPILED
#include "graft/model/detail/learned_data_definitions.hpp"
#endif
