#include "saving.hpp"

#include <cstdlib>

#include "graft/core/memory_limit.hpp"
#include "graft/model/detail/fingerprints.hpp"
#include "graft/model/parser_file.hpp"
#include "overwrites.hpp"

namespace graft::program {
namespace {

[[noreturn]] void rescue(const DataError& failure, const std::string& name,
                         const std::function<void(const std::filesystem::path&)>& save) {
  std::string folder = default_temporary_folder() + "/graft-saved-XXXXXX";
  if (::mkdtemp(folder.data()) == nullptr) throw failure;
  try {
    save(folder + '/' + name);
  } catch (const std::exception&) {
    std::error_code ignored;
    std::filesystem::remove_all(folder, ignored);
    throw failure;
  }
  throw Error(failure.what() + ("; the result is kept as " + folder + '/' + name));
}

[[noreturn]] void rescue_weights(const DataError& failure, const graft::detail::WeightsFile& weights) {
  rescue(failure, graft::detail::weights_name,
         [&](const std::filesystem::path& path) { graft::detail::write_whole_weights_file(path, weights); });
}

void require_unchanged(const OpenModel& model, const std::filesystem::path& file, const Reporter& reporter) {
  if (graft::detail::model_fingerprint(model.folder) != model.model_fingerprint) {
    const std::string replaced = "this model was replaced while it was being tuned";
    if (is_same_file(file, std::filesystem::path(model.folder) / graft::detail::weights_name))
      throw DataError(model.folder, 0, replaced + ", so the old one's weights are not written into it");
    reporter.warn(model.folder + ": " + replaced + "; " + file.string() + " gets the old one's weights");
  }
  if (file == model.weights_file && graft::detail::file_fingerprint(file) != model.weights_fingerprint)
    throw DataError(file.string(), 0, "this file was changed during tuning, so it is not overwritten");
}

graft::detail::WeightsFile weights_to_store(const OpenModel& model) {
  graft::detail::WeightsFile weights{model.translator->all_weights(), model.decoding, model.tuning};
  weights.decoding.insert(model.foreign_options.begin(), model.foreign_options.end());
  if (model.translator->default_weights().empty()) weights.untuned = model.untuned;
  return weights;
}

}  // namespace

void save_model(ModelWriter& writer, const std::function<void(ModelWriter&)>& save) {
  try {
    save(writer);
  } catch (const DataError& failure) {
    if (writer.has_kept_model()) throw;
    rescue(failure, "model", [&](const std::filesystem::path& path) {
      ModelWriter other(path);
      for (const auto& [name, value] : writer.recorded()) other.record(name, value);
      save(other);
    });
  }
}

void save_trained_parser(const DependencyParser& parser, const std::filesystem::path& file) {
  try {
    save_parser(parser, file);
  } catch (const DataError& failure) {
    rescue(failure, "parser", [&](const std::filesystem::path& path) { save_parser(parser, path); });
  }
}

void require_writable_weights(const std::filesystem::path& file) {
  try {
    const OutputFile trial(file);
  } catch (const DataError& failure) {
    throw Error(
        failure.what() +
        std::string("; for a read-only model, give --weights a file elsewhere, here and when translating"));
  }
}

void save_weights(const std::filesystem::path& file, const graft::detail::WeightsFile& weights) {
  try {
    graft::detail::write_whole_weights_file(file, weights);
  } catch (const DataError& failure) {
    rescue_weights(failure, weights);
  }
}

void save_tuned_weights(const OpenModel& model, const std::filesystem::path& file, const Reporter& reporter) {
  const graft::detail::WeightsFile weights = weights_to_store(model);
  try {
    require_unchanged(model, file, reporter);
  } catch (const DataError& failure) {
    rescue_weights(failure, weights);
  }
  save_weights(file, weights);
}

}  // namespace graft::program
