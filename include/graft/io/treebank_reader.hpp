// Reads a CoNLL-U file as a Treebank, to train or to score a parser on.
//
//   const auto tokenizer = [](std::string_view text) { return texts_of(tokenize(text)); };
//   const Treebank treebank = read_treebank(LineReader("train.conllu"), tokenizer);
#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "graft/core/reporter.hpp"
#include "graft/io/line_reader.hpp"
#include "graft/syntax/treebank.hpp"

namespace graft {

/// Splits running text into the tokens that the parser will be given.
using TreebankTokenizer = std::function<std::vector<std::string>(std::string_view text)>;

/// With a tokeniser, each sentence gets a second tree, over the tokens of its text. The text is put together
/// from the forms and their SpaceAfter=No. Sentences without heads or past the limit on words are left out,
/// with a warning. Throws DataError for a bad line, and for a file that has no tree or no words.
[[nodiscard]] Treebank read_treebank(LineReader lines, const TreebankTokenizer& tokenizer = {},
                                     const Reporter& reporter = {});

}  // namespace graft

#ifndef GRAFT_COMPILED
#include "graft/io/detail/treebank_reader_definitions.hpp"
#endif
