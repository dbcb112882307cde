// Parses an input that came as text, in the same way for the program and for a ModelHandle.
#pragma once

#include <span>
#include <string>
#include <utility>
#include <vector>

#include "graft/parse/parse_options.hpp"
#include "graft/program/input.hpp"
#include "graft/syntax/parser.hpp"
#include "graft/tree/map_words.hpp"

namespace graft::program::detail {

/// Replaces tokens by their best tree, and adds their forest if the options ask for it. It leaves a tree as
/// it is, and does nothing if the parser is empty. If `spellings` has any words, the parser reads those,
/// while the result still has the input's.
inline void parse_words(const DependencyParser& parser, const ParseOptions& options,
                        std::span<const std::string> spellings, Input& input) {
  const auto* words = std::get_if<std::vector<std::string>>(&input.sentence);
  if (parser.empty() || words == nullptr) return;
  const std::span<const std::string> read =
      spellings.empty() ? std::span<const std::string>(*words) : spellings;
  if (options.parses == ParseOptions::Parses::best || words->empty()) {
    input.sentence = spellings.empty() ? parser.parse(read) : with_words(parser.parse(read), *words);
    return;
  }
  input.parses = parser.parses(read).forest(options.min_arc);
  input.parses.set_words(tokens(input.sentence));
  input.sentence = input.parses.tree();
}

}  // namespace graft::program::detail
