// Scores parses against a treebank as the CoNLL 2018 shared task does: punctuation counts, and the subtype of
// a relation, which follows a colon, does not.
#pragma once

#include <cstddef>
#include <string>

#include "graft/syntax/parser.hpp"
#include "graft/syntax/treebank.hpp"

namespace graft {

/// Counts of the words that have each thing right.
struct ParseAccuracy {
  std::size_t words = 0;
  std::size_t coarse_tags = 0;
  std::size_t fine_tags = 0;
  std::size_t heads = 0;
  std::size_t labelled_heads = 0;

  /// Throws UsageError if the two trees differ in size.
  void add(const DependencyTree& parse, const DependencyTree& gold);

  /// Returns one of the counts as a percentage of the words.
  double percent(std::size_t count) const {
    return words == 0 ? 0 : 100 * static_cast<double>(count) / static_cast<double>(words);
  }
  /// These are the unlabelled and the labelled attachment score.
  double uas() const { return percent(heads); }
  double las() const { return percent(labelled_heads); }

  /// Returns a line such as "UPOS 95.10, XPOS 94.50, UAS 86.20, LAS 83.00".
  std::string summary() const;
};

/// Parses the words of each tree of the treebank. A thread count of 0 means one thread for each core.
[[nodiscard]] ParseAccuracy score_parser(const DependencyParser& parser, const Treebank& treebank,
                                         TreebankTokens which = TreebankTokens::own, std::size_t threads = 0);

}  // namespace graft

#ifndef GRAFT_COMPILED
#include "graft/syntax/detail/accuracy_definitions.hpp"
#endif
