// Saves finished work. Where that fails, the work goes to a temporary folder, and the error says which.
#pragma once

#include <filesystem>
#include <functional>

#include "graft/model/model_writer.hpp"

namespace graft::program {

void save_model(ModelWriter& writer, const std::function<void(ModelWriter&)>& save);

/// For before the work.
void require_writable_weights(const std::filesystem::path& file);
void save_weights(const std::filesystem::path& file, const NamedWeights& weights,
                  const Settings& decoding = {});

}  // namespace graft::program
