// Parsing the sentences that came as text, for a system that needs trees.
#pragma once

#include <string>
#include <vector>

#include "graft/cluster/cluster.hpp"
#include "graft/core/packed.hpp"
#include "graft/program/detail/parse_words.hpp"

namespace graft::program {

/// Replaces the sentences that are tokens by their trees, unless the parser is empty. `cased` has
/// Input::cased for each sentence, or is empty. All ranks call it, and the first has the sentences.
void parse_corpus_side(const DependencyParser& parser, Packed<Sentence>& sentences,
                       const Packed<std::vector<std::string>>& cased, const std::string& task,
                       const Workers& workers, const Reporter& reporter);

}  // namespace graft::program
