// Saves finished work. Where that fails, the work goes to a temporary folder, and the error says which.
#pragma once

#include <filesystem>
#include <functional>

#include "graft/model/model_writer.hpp"
#include "system.hpp"

namespace graft::program {

void save_model(ModelWriter& writer, const std::function<void(ModelWriter&)>& save);
void save_trained_parser(const DependencyParser& parser, const std::filesystem::path& file);

/// For before the work.
void require_writable_weights(const std::filesystem::path& file);
void save_weights(const std::filesystem::path& file, const graft::detail::WeightsFile& weights);

/// Saves the weights of an open model, with their record. Tuning takes long enough for the model to be
/// trained again, or for its weights to be changed. That later work is then left as it is, and saving fails.
void save_tuned_weights(const OpenModel& model, const std::filesystem::path& file, const Reporter& reporter);

}  // namespace graft::program
