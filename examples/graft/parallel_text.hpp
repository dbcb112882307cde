// The two sides of a corpus as they were read, and their word links, in forms that obey --memory.
#pragma once

#include <string>

#include "graft/align/aligner.hpp"
#include "graft/io/links.hpp"
#include "sentences.hpp"

namespace graft::program {

/// Any sentence may be empty.
struct ParallelText {
  Packed<Sentence> source;
  Packed<Sentence> target;
  PagedVector<PairLengths> lengths;

  std::size_t size() const { return lengths.size(); }
};

/// Throws DataError unless the files are of one length.
ParallelText read_parallel_text(const SentenceFile& source, const SentenceFile& target,
                                const Reporter& reporter);

Packed<Links> read_links_of(const ParallelText& text, const std::string& path);

/// All ranks call it. The first has the text, and gets the links.
PackedOneWayLinks align_text(const ParallelText& text, const AlignerOptions& options, const Call& call);

/// Only the tree heuristic reads the text.
Packed<Links> join_links(const PackedOneWayLinks& links, Symmetrization heuristic, const ParallelText& text);

}  // namespace graft::program
