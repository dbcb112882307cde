// Parsing the sentences that came as text, for a system that needs trees.
#pragma once

#include <string>
#include <vector>

#include "graft/cluster/cluster.hpp"
#include "graft/core/packed.hpp"
#include "graft/parse/parse_options.hpp"
#include "graft/program/input.hpp"
#include "graft/syntax/parser.hpp"

namespace graft::program {

/// Replaces tokens by their tree. It leaves a tree as it is, and does nothing if the parser is empty. The
/// parser reads raw text with its case, while the tree has the decoder's words.
void parse_input(const DependencyParser& parser, const ParseOptions& options, Input& input);

/// The same for one side of a corpus. `cased` has Input::cased for each sentence, or is empty. All ranks call
/// it, and the first has the sentences.
void parse_corpus_side(const DependencyParser& parser, Packed<Sentence>& sentences,
                       const Packed<std::vector<std::string>>& cased, const std::string& task,
                       const Workers& workers, const Reporter& reporter);

}  // namespace graft::program
