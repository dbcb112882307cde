#include "saving.hpp"

#include <cstdlib>

#include "graft/core/memory_limit.hpp"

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

void require_writable_weights(const std::filesystem::path& file) {
  try {
    const OutputFile trial(file);
  } catch (const DataError& failure) {
    throw Error(
        failure.what() +
        std::string("; for a read-only model, give --weights a file elsewhere, here and when translating"));
  }
}

void save_weights(const std::filesystem::path& file, const NamedWeights& weights, const Settings& decoding) {
  try {
    write_weights_file(file, weights, decoding);
  } catch (const DataError& failure) {
    rescue(failure, "weights.json",
           [&](const std::filesystem::path& path) { write_weights_file(path, weights, decoding); });
  }
}

}  // namespace graft::program
