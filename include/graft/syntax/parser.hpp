// A part-of-speech tagger and labelled dependency parser. syntax/train.hpp learns one from a treebank of any
// language, and model/parser_file.hpp stores and opens it.
//
//   const DependencyParser parser = open_parser("english.parser");
//   const DependencyTree tree = parser.parse(split_tokens("A cat sleeps ."));
//
// It takes tokens as they are, in any case, and never splits or joins them. Every tree is projective and has
// one root. A sentence of more than 120 words is parsed in pieces, which are cut after words that end
// sentences in the treebank. The root of each piece is then a "parataxis" child of the root before it.
//
// Any number of threads may use one parser. Copies of a parser share its tables.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "graft/syntax/detail/parser_tables.hpp"
#include "graft/syntax/eisner_chart.hpp"
#include "graft/tree/parse_forest.hpp"

namespace graft {

/// One tree of a sentence. Its score is the sum over its words of the log probability of the word's head.
struct ScoredTree {
  DependencyTree tree;
  double score = 0;
};

/// All the parses of one sentence. They have the same tags, and each arc has the relation that suits it best.
class SentenceParses {
 public:
  /// The hypergraph of the unlabelled trees, whose arcs are scored by their log probabilities.
  const EisnerChart& chart() const { return chart_; }

  /// Returns the labelled tree with these heads, which are as the chart gives them. Throws UsageError unless
  /// each word has no_id or a word of its piece for a head, and TreeError if the heads have a cycle.
  [[nodiscard]] DependencyTree tree(std::span<const std::uint32_t> heads) const;

  /// Returns up to `count` trees with different heads, best first.
  [[nodiscard]] std::vector<ScoredTree> nbest(std::size_t count) const;

  /// Packs the best tree and, for each other arc whose posterior probability is at least `min_posterior`, the
  /// best tree that has that arc. It takes at most the 200 likeliest such arcs.
  [[nodiscard]] ParseForest forest(double min_posterior) const;

 private:
  friend class DependencyParser;

  SentenceParses(std::shared_ptr<const detail::ParserTables> tables, std::vector<std::string> words);

  std::shared_ptr<const detail::ParserTables> tables_;
  std::vector<std::string> words_;
  // These two have the network's rows, of which each piece of the sentence has one before its words.
  detail::Matrix relation_ends_;
  detail::Matrix tag_scores_;
  EisnerChart chart_;
};

class DependencyParser {
 public:
  static constexpr std::string_view file_kind = "parser";
  static constexpr std::uint32_t file_version = 1;

  /// A parser that is made this way is empty, and throws UsageError if it is asked to parse.
  DependencyParser() = default;
  explicit DependencyParser(detail::ParserTables tables)
      : tables_(std::make_shared<detail::ParserTables>(std::move(tables))) {}

  bool empty() const { return !tables_; }

  /// Returns the best tree, which is empty if there are no tokens. Throws LimitError for more than
  /// max_sentence_words tokens.
  template <TokenRange Tokens>
  [[nodiscard]] DependencyTree parse(const Tokens& tokens) const {
    if (std::ranges::empty(tokens)) return {};
    const SentenceParses all = parses(tokens);
    return all.tree(all.chart().best_heads());
  }

  /// Returns all trees. Throws UsageError if there are no tokens, and LimitError as parse() does.
  template <TokenRange Tokens>
  [[nodiscard]] SentenceParses parses(const Tokens& tokens) const {
    std::vector<std::string> words;
    words.reserve(static_cast<std::size_t>(std::ranges::distance(tokens)));
    for (const auto& token : tokens) words.emplace_back(std::string_view(token));
    return {tables(), std::move(words)};
  }

  template <Archive A>
  void serialize(A& archive) {
    if constexpr (A::reading) tables_ = std::make_shared<detail::ParserTables>();
    archive(*tables());
  }

 private:
  const std::shared_ptr<detail::ParserTables>& tables() const {
    if (empty()) throw UsageError("this parser is empty: train one, or open one from a file");
    return tables_;
  }

  std::shared_ptr<detail::ParserTables> tables_;
};

}  // namespace graft

#ifndef GRAFT_COMPILED
#include "graft/syntax/detail/parser_definitions.hpp"
#endif
