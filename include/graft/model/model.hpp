// A trained system: its own tables, the target language, and weights. A decoder refers to its model, which
// must stay in place unless it was a temporary; one model serves any number of decoders and threads.
#pragma once

#include <filesystem>

#include "graft/model/binary_file.hpp"
#include "graft/model/detail/fingerprints.hpp"
#include "graft/model/learned_data.hpp"
#include "graft/model/model_writer.hpp"
#include "graft/model/parser_file.hpp"
#include "graft/model/target_language.hpp"
#include "graft/surface/surface_model.hpp"

namespace graft {

/// A system's tables. Their `file_kind` is the system's name.
template <Storable Tables>
struct Model {
  Tables tables;
  TargetLanguage language;
  NamedWeights weights;
  Settings training;
  /// Empty in a model that was imported, or trained without one.
  SurfaceModel surface{};
  /// The decoding options that the weights were tuned with, where they differ from the preset's.
  Settings decoding{};
  /// If this is not empty, the model can take text: `decoder.translate(model.parser.parse(tokens))`.
  DependencyParser parser{};
  /// What learners have trained for their features; see model/feature_learner.hpp.
  LearnedData learned{};

  /// It decides which features the system's decoder has.
  [[nodiscard]] Preset preset() const { return preset_of(training); }

  /// Whether the record of its training gives this option this value.
  [[nodiscard]] bool was_trained_with(const std::string& option, std::string_view value) const {
    const auto found = training.find(option);
    return found != training.end() && found->second == value;
  }

  /// Whether it was trained with --lowercase. Its decoders then lower-case what they are given.
  [[nodiscard]] bool lowercases() const { return was_trained_with("lowercase", "on"); }

  /// Maps the folder's files. Throws DataError naming the file that is missing, damaged, too new, or from
  /// another model.
  [[nodiscard]] static Model open(const std::filesystem::path& folder);

  void save(ModelWriter& writer) const;
  void save(const std::filesystem::path& folder) const;

 private:
  static Model open_files(const std::filesystem::path& folder);
};

/// The options of the model's preset, changed by those that it stores.
template <Described Options, Storable Tables>
[[nodiscard]] Options stored_options(const Model<Tables>& model) {
  return with_settings(preset_options<Options>(model.preset()), model.decoding);
}

/// What `{}` means to a system's make_decoder(): use stored_options().
enum class AsStored {};

// These are not inline, so that graft::compiled can hold them for the shipped systems.

template <Storable Tables>
Model<Tables> Model<Tables>::open(const std::filesystem::path& folder) {
  return detail::open_one_model(folder, [&] { return open_files(folder); });
}

template <Storable Tables>
void Model<Tables>::save(ModelWriter& writer) const {
  save_binary(tables, writer.file(detail::tables_name));
  save_binary(language, writer.file(detail::language_name));
  Manifest manifest{std::string(Tables::file_kind), training};
  if (!surface.empty()) {
    save_binary(surface, writer.file(detail::surface_name));
    manifest.training[detail::surface_setting] = "on";
  }
  if (!parser.empty()) add_model_parser(parser, writer);
  learned.save(writer);
  writer.commit(std::move(manifest), weights, decoding);
}

template <Storable Tables>
void Model<Tables>::save(const std::filesystem::path& folder) const {
  ModelWriter writer(folder);
  save(writer);
}

template <Storable Tables>
Model<Tables> Model<Tables>::open_files(const std::filesystem::path& folder) {
  const Manifest manifest = read_manifest(folder);
  if (manifest.system != Tables::file_kind) {
    throw DataError(
        folder.string(), 0,
        "this is a " + manifest.system + " model, not a " + std::string(Tables::file_kind) + " model");
  }
  Model model{open_binary<Tables>(folder / detail::tables_name),
              open_binary<TargetLanguage>(folder / detail::language_name),
              {},
              manifest.training};
  if (model.training.erase(detail::surface_setting) > 0)
    model.surface = open_binary<SurfaceModel>(folder / detail::surface_name);
  if (model.training.erase(detail::parser_setting) > 0) model.parser = open_model_parser(folder);
  model.learned = LearnedData::open(folder);
  // This comes after opening the files, so that a damaged one is reported as damaged.
  detail::require_files_of_one_model(folder);
  model.language.set_raw_text(model.training.contains("raw"));
  detail::WeightsFile stored = detail::read_whole_weights_file(folder / detail::weights_name);
  model.weights = std::move(stored.weights);
  model.decoding = std::move(stored.decoding);
  return model;
}

}  // namespace graft
