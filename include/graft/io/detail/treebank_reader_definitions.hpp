// The longer functions of io/treebank_reader.hpp.
#pragma once

#include <algorithm>
#include <utility>

#include "graft/io/conllu.hpp"
#include "graft/io/treebank_reader.hpp"

namespace graft::detail {

/// Counts what a treebank lacks, to say so once it has been read.
struct TreebankGaps {
  std::size_t without_heads = 0;
  std::size_t first_line_without_heads = 0;
  std::size_t words_without_form = 0;
  std::size_t words_without_tag = 0;
  std::size_t words_without_relation = 0;

  void add(const DependencyTree& tree) {
    for (std::uint32_t word = 0; word < tree.size(); ++word) {
      words_without_form += tree.word(word) == "_" ? 1 : 0;
      words_without_tag += tree.label(word).empty() ? 1 : 0;
      words_without_relation += tree.relation(word).empty() ? 1 : 0;
    }
  }

  void report(const std::string& name, const Treebank& treebank, const Reporter& reporter) const {
    if (treebank.empty()) {
      throw DataError(name, first_line_without_heads,
                      without_heads == 0 ? "it has no trees; a treebank is a file in CoNLL-U"
                                         : "no word has a head in the HEAD column, so this is no treebank");
    }
    const auto is_most = [&](std::size_t words) { return 2 * words > treebank.word_count(); };
    if (is_most(words_without_form))
      throw DataError(name, 0, "most words are '_'; some treebanks come without their text, for its licence");
    if (without_heads > 0) {
      reporter.warn(DataError(name, first_line_without_heads,
                              "the sentence has no heads; sentences that were left out for that: " +
                                  std::to_string(without_heads))
                        .what());
    }
    if (is_most(words_without_tag)) reporter.warn(name + ": most words have no tag in UPOS or XPOS");
    if (is_most(words_without_relation)) reporter.warn(name + ": most words have no relation in DEPREL");
  }
};

}  // namespace graft::detail

namespace graft {

GRAFT_DEFINITION Treebank read_treebank(LineReader lines, const TreebankTokenizer& tokenizer,
                                        const Reporter& reporter) {
  ConlluReader reader(std::move(lines));
  Treebank treebank;
  detail::TreebankGaps gaps;
  const std::string task = "reading " + reader.name();
  while (true) {
    std::optional<DependencyTree> tree;
    try {
      tree = reader.next();
    } catch (const BadLine& error) {
      if (error.kind() != BadLine::past_limit) throw;
      reporter.warn(error.what());
      continue;
    }
    if (!tree) break;
    if (reader.parse_failed() && gaps.without_heads++ == 0)
      gaps.first_line_without_heads = reader.line_number();
    if (tree->empty()) continue;
    gaps.add(*tree);
    treebank.add(*tree, tokenizer
                            ? retokenize(*tree, reader.written(), tokenizer(written_text(reader.written())))
                            : DependencyTree());
    reporter.progress(task, treebank.size(), 0);
  }
  gaps.report(reader.name(), treebank, reporter);
  return treebank;
}

}  // namespace graft
