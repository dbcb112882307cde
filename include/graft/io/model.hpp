// A trained system: its own tables, the target language, and weights. Decoders refer to a model, so it must
// stay in place while they live; one model serves any number of decoders and threads.
#pragma once

#include <filesystem>

#include "graft/features/target_language.hpp"
#include "graft/io/binary_file.hpp"
#include "graft/io/model_folder.hpp"

namespace graft {

/// A system's tables. Their `file_kind` is the system's name.
template <Storable Tables>
struct Model {
  Tables tables;
  TargetLanguage language;
  NamedWeights weights;
  Settings training;

  /// Maps the folder's files. Throws DataError naming the file that is missing, damaged or too new.
  static Model open(const std::filesystem::path& folder) {
    const Manifest manifest = read_manifest(folder);
    if (manifest.system != Tables::file_kind) {
      throw DataError(
          folder.string(), 0,
          "this is a " + manifest.system + " model, not a " + std::string(Tables::file_kind) + " model");
    }
    return {open_binary<Tables>(folder / "tables.bin"), open_binary<TargetLanguage>(folder / "language.bin"),
            read_weights(folder), manifest.training};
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
};

}  // namespace graft
