// The functions of model/parser_file.hpp.
#pragma once

#include "graft/model/binary_file.hpp"
#include "graft/model/parser_file.hpp"

namespace graft {

GRAFT_DEFINITION void save_parser(const DependencyParser& parser, const std::filesystem::path& file) {
  save_binary(parser, file);
}

GRAFT_DEFINITION DependencyParser open_parser(const std::filesystem::path& file) {
  std::error_code failure;
  if (std::filesystem::exists(file, failure) && !is_binary_file(file)) {
    throw DataError(file.string(), 0,
                    "this is not a parser of graft's; `graft parser train` makes one from a treebank");
  }
  return open_binary<DependencyParser>(file);
}

GRAFT_DEFINITION void add_model_parser(const DependencyParser& parser, ModelWriter& writer) {
  save_parser(parser, writer.file(detail::parser_name));
  writer.record(detail::parser_setting, "on");
}

GRAFT_DEFINITION DependencyParser open_model_parser(const std::filesystem::path& folder) {
  if (!read_manifest(folder).training.contains(detail::parser_setting)) return {};
  return open_binary<DependencyParser>(folder / detail::parser_name);
}

}  // namespace graft
