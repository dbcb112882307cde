// The files that graft score compares, and what would make their scores mislead.
#pragma once

#include <string>
#include <vector>

#include "graft/core/reporter.hpp"
#include "graft/io/input_format.hpp"
#include "graft/io/pairing.hpp"
#include "graft/tune/tokenizer.hpp"

namespace graft::program {

/// An output, or one set of references.
struct ScoredText {
  std::string name;
  std::vector<std::string> lines;
  FileOutline outline{};
};

/// Applies Unicode's full case mapping, as sacreBLEU does. graft::lowercase() differs from it for the letter
/// İ.
std::string fully_lowercased(const std::string& line);

/// Only SGML can hold more than one.
std::vector<ScoredText> read_references_to_score(const std::string& path, InputFormat format, bool lowercases,
                                                 const Reporter& reporter);
/// Lines of text, or SGML.
ScoredText read_output_to_score(const std::string& path, bool lowercases);

/// Brings all texts into the order of the first reference, and to one length, as pair_sentences() pairs them.
void pair_up(std::vector<ScoredText>& references, std::vector<ScoredText>& outputs, const Reporter& reporter);

/// Warns of each way in which the texts differ that is no fault of the translation. Brings all to NFC if only
/// some are.
void reconcile(std::vector<ScoredText>& references, std::vector<ScoredText>& outputs, Tokenizer tokenizer,
               const Reporter& reporter);

}  // namespace graft::program
