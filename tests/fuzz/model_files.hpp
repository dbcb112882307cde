// Fuzz targets for the files that a model comes from: Travatar's, and those of a model folder.
#pragma once

#include "fuzz/target.hpp"
#include "graft/io/brackets.hpp"
#include "graft/io/nbest_format.hpp"
#include "graft/systems/tree_to_string/decoder.hpp"
#include "graft/systems/tree_to_string/import.hpp"
#include "support/files.hpp"
#include "support/reseal.hpp"

namespace graft::fuzz {

inline std::filesystem::path stored_model(std::string_view system, std::uint32_t version = 1) {
  return std::filesystem::path(GRAFT_SOURCE_DIR) / ("tests/models/v" + std::to_string(version)) / system;
}

inline std::size_t translate_phrases(const tree_to_string::Model& model) {
  const auto tree = parse_brackets("(ROOT (S (NP (DT the) (JJ black) (NN cat)) (VP (VBZ sleeps)) (. .)))");
  return tree_to_string::make_decoder(model, {.search = {.beam = 10}}).translate(tree, {.size = 5}).size();
}

/// The first line is weights, and the rest rules.
inline void travatar(std::string_view bytes) {
  const std::size_t end = std::min(bytes.find('\n'), bytes.size());
  LineReader weights = lines_of(bytes.substr(0, end));
  LineReader rules = lines_of(bytes.substr(end));
  try {
    const auto model = tree_to_string::import_travatar(rules, {}, read_travatar_weights(weights));
    expect(translate_phrases(model) > 0, "an imported model translates");
  } catch (const DataError& error) {
    expect_named(error);
  }
}

/// The bytes replace the file of a stored model that they look like. A binary file gets a right checksum.
inline void folder(std::string_view bytes) {
  static const testing::ScratchFolder scratch;
  std::string content(bytes);
  std::string name = bytes.find("weights") != std::string_view::npos ? "weights.json" : "model.json";
  if (bytes.starts_with(detail::binary_magic) && bytes.size() > 2 * sizeof(std::uint64_t)) {
    name = bytes.find(TargetLanguage::file_kind) != std::string_view::npos ? "language.bin" : "tables.bin";
    content = testing::resealed(content);
  }
  for (const auto& file : std::filesystem::directory_iterator(stored_model("tree-to-string"))) {
    const auto link = scratch.path() / file.path().filename();
    std::filesystem::remove(link);
    if (link.filename() != name) std::filesystem::create_symlink(file.path(), link);
  }
  scratch.write(name, content);
  std::optional<tree_to_string::Model> model;
  try {
    model = tree_to_string::Model::open(scratch.path());
  } catch (const DataError& error) {
    return expect(std::string_view(error.what()).starts_with(scratch.path().string()),
                  "an error names its file");
  }
  try {
    translate_phrases(*model);
  } catch (const Error&) {
    return;  // Most of a table is checked only as it is used.
  }
}

}  // namespace graft::fuzz
