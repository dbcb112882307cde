// Reads the k best parses of each sentence, as `graft parse --nbest` writes them, and packs them.
//
// Each parse is a sentence of CoNLL-U. One whose comment "# parse_rank" is above 1 belongs with the parse
// before it, and "# parse_score" gives its log probability, which is otherwise 0. A sentence is returned once
// the first parse of the next has been read. If any of its parses is bad, it throws BadLine after all of them
// have been consumed, so reading can go on.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <utility>

#include "graft/io/conllu.hpp"
#include "graft/tree/parse_packer.hpp"

namespace graft {

/// Gives one forest after another.
class ConlluNbestReader {
 public:
  explicit ConlluNbestReader(LineReader lines) : reader_(std::move(lines)) {}
  explicit ConlluNbestReader(detail::LineQueue lines) : reader_(std::move(lines)) {}

  const std::string& name() const { return reader_.name(); }
  /// The first line of the sentence last returned or refused.
  std::size_t line_number() const { return first_line_; }
  /// Whether the empty forest last returned stands for a failed parse, and not for an empty sentence.
  bool parse_failed() const { return parse_failed_; }

  /// Nothing at the end of the input.
  std::optional<ParseForest> next();

 private:
  struct Parse {
    DependencyTree tree{};
    std::optional<BadLine> fault{};
    std::size_t line = 0;
    double score = 0;
    bool is_first = true;
    bool has_failed = false;
  };

  std::optional<Parse> read_parse();

  ConlluReader reader_;
  std::optional<Parse> ahead_;
  std::size_t first_line_ = 0;
  bool parse_failed_ = false;
};

}  // namespace graft

#ifndef GRAFT_COMPILED
#include "graft/io/detail/conllu_nbest_definitions.hpp"
#endif
