// A trained system: its own tables, the target language, and weights. A decoder refers to its model, which
// must stay in place unless it was a temporary; one model serves any number of decoders and threads.
#pragma once

#include <sys/stat.h>

#include <filesystem>
#include <future>

#include "graft/features/target_language.hpp"
#include "graft/io/binary_file.hpp"
#include "graft/io/model_writer.hpp"

namespace graft {

namespace detail {

inline ino_t inode_of(const std::filesystem::path& path) {
  struct stat status{};
  return ::stat(path.c_str(), &status) == 0 ? status.st_ino : 0;
}

}  // namespace detail

/// A system's tables. Their `file_kind` is the system's name.
template <Storable Tables>
struct Model {
  Tables tables;
  TargetLanguage language;
  NamedWeights weights;
  Settings training;

  /// Whether it was trained with --lowercase. Its decoders then lower-case what they are given.
  [[nodiscard]] bool lowercases() const {
    const auto found = training.find("lowercase");
    return found != training.end() && found->second == "on";
  }

  /// Maps the folder's files. Throws DataError naming the file that is missing, damaged or too new.
  [[nodiscard]] static Model open(const std::filesystem::path& folder) {
    // A folder that training swaps in meanwhile would give files of two models.
    while (true) {
      const ino_t before = detail::inode_of(folder);
      Model model = open_files(folder);
      if (detail::inode_of(folder) == before) return model;
    }
  }

  void save(ModelWriter& writer) const {
    save_binary(tables, writer.file("tables.bin"));
    save_binary(language, writer.file("language.bin"));
    writer.commit({std::string(Tables::file_kind), training}, weights);
  }
  void save(const std::filesystem::path& folder) const {
    ModelWriter writer(folder);
    save(writer);
  }

 private:
  static Model open_files(const std::filesystem::path& folder) {
    const Manifest manifest = read_manifest(folder);
    if (manifest.system != Tables::file_kind) {
      throw DataError(
          folder.string(), 0,
          "this is a " + manifest.system + " model, not a " + std::string(Tables::file_kind) + " model");
    }
    // Nearly all the time goes on the two checksums. Where no thread can be had, they take turns.
    auto language = std::async([&] { return open_binary<TargetLanguage>(folder / "language.bin"); });
    return {open_binary<Tables>(folder / "tables.bin"), language.get(), read_weights(folder),
            manifest.training};
  }
};

}  // namespace graft
