// The two sides of a corpus as they were read, and their word links, in forms that obey --memory.
#pragma once

#include <string>

#include "graft/align/tree_aligner.hpp"
#include "graft/io/links.hpp"
#include "sentences.hpp"

namespace graft::program {

struct SideFormats {
  InputFormat source = InputFormat::automatic;
  InputFormat target = InputFormat::automatic;

  void describe(SettingList& list) {
    list.choice("source-format", source, format_choices(), "format of the source file");
    list.choice("target-format", target, format_choices(), "format of the target file");
  }
};

/// Any sentence may be empty.
struct ParallelText {
  Packed<Sentence> source;
  Packed<Sentence> target;
  PagedVector<PairLengths> lengths;
  /// The words that the files gave, before raw text was split or multiword tokens were joined.
  PagedVector<PairLengths> given_lengths;
  /// For each pair, the token of each word of a target tree; empty where they are the same.
  Packed<std::vector<std::uint32_t>> target_tokens;
  bool is_raw = false;
  /// Of a raw side that is to be parsed: the tokens of each sentence with their case.
  Packed<Tokens> cased_source;
  Packed<Tokens> cased_target;
  /// See RawCorpus::source_lines.
  Packed<std::string> source_lines;

  std::size_t size() const { return lengths.size(); }
};

/// Throws DataError unless pair_sentences() can pair the files, and warns if they seem not to be parallel or
/// tokenised. A trainer is shown every sentence.
ParallelText read_parallel_text(const SentenceFile& source, const SentenceFile& target,
                                const Reporter& reporter, RawTextTrainer* trainer = nullptr);

/// Links of a target tree's words become those of its tokens. Throws DataError for links that fit other
/// tokens.
Packed<Links> read_links_of(const ParallelText& text, const std::string& path, const Reporter& reporter);

/// The options of graft's own aligner.
struct TextAlignerOptions {
  AlignerOptions models;
  bool tree_order = true;

  void describe(SettingList& list) {
    models.describe(list);
    list.toggle("tree-order", tree_order,
                "where the languages' orders differ much, align source trees in the target's order");
  }
};

/// All ranks call it. The first has the text, and gets the links.
ReorderedLinks align_text(const ParallelText& text, const TextAlignerOptions& options, const Call& call);

/// Only the tree heuristic reads the text.
Packed<Links> join_links(const ReorderedLinks& links, Symmetrization heuristic, const ParallelText& text);

}  // namespace graft::program
