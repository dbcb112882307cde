// Stores a DependencyParser in a file of its own, or in a model's folder so that the model can take text.
#pragma once

#include <filesystem>

#include "graft/model/model_writer.hpp"
#include "graft/syntax/parser.hpp"

namespace graft {

/// Writes the file whole or not at all. Throws DataError.
void save_parser(const DependencyParser& parser, const std::filesystem::path& file);

/// Maps the file. Throws DataError if it is missing, damaged, too new, or no parser of graft's.
[[nodiscard]] DependencyParser open_parser(const std::filesystem::path& file);

/// Makes the parser part of the model that is being written. Call it before the model's own save().
void add_model_parser(const DependencyParser& parser, ModelWriter& writer);

/// Returns the parser that a model carries, which is empty if it carries none. Throws DataError.
[[nodiscard]] DependencyParser open_model_parser(const std::filesystem::path& folder);

}  // namespace graft

#ifndef GRAFT_COMPILED
#include "graft/model/detail/parser_file_definitions.hpp"
#endif
