// Dependency trees from and to CoNLL-U; related layouts read too. docs/formats.md lists what is accepted.
//
// next() returns at the blank line that ends a sentence. A bad sentence throws BadLine after all of it has
// been consumed, so reading can go on. A failed parse or a sentence without words is an empty tree.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "graft/core/numbers.hpp"
#include "graft/io/detail/conllu_row.hpp"
#include "graft/io/detail/line_queue.hpp"
#include "graft/tree/written_tokens.hpp"

namespace graft {

namespace detail {

/// The key and the value of a comment such as "# text = a b".
std::pair<std::string_view, std::string_view> split_comment(std::string_view comment);

/// Blanks become one no-break space, which separates no tokens.
void assign_as_token(std::string& token, std::string_view text);

}  // namespace detail

/// Gives one tree after another.
class ConlluReader {
 public:
  explicit ConlluReader(LineReader lines);
  explicit ConlluReader(detail::LineQueue lines);

  const std::string& name() const { return lines_.name(); }
  /// The first line of the sentence last returned or refused.
  std::size_t line_number() const { return first_line_; }

  /// Of the sentence last returned, also where its parse failed.
  std::vector<std::string> words() const;
  const std::vector<WrittenToken>& written() const { return written_; }
  /// The comment lines before the words of that sentence, each with its '#'.
  const std::vector<std::string>& comments() const { return comments_; }
  /// Whether the empty tree last returned stands for a failed parse, and not for an empty sentence.
  bool parse_failed() const { return parse_failed_; }

  /// Nothing at the end of the input.
  std::optional<DependencyTree> next();

 private:
  using Row = detail::ConlluRow;
  using Field = Row::Field;

  struct Word {
    std::string form, upos, xpos, relation;
    std::optional<std::uint32_t> head;
    std::size_t line = 0;
  };
  /// What the comments before the words have said.
  struct Heading {
    bool has_id = false;
    bool has_text = false;
    bool says_no_words = false;
    bool is_followed_by_blank = false;

    bool promises_sentence() const { return has_id || has_text || says_no_words; }
  };

  /// False if the comment opens another sentence, so that this one has no words.
  bool read_comment(std::string_view comment, std::size_t line);

  /// False if the line opens another sentence.
  bool read_row(const detail::LineQueue::Line& line);

  /// spaCy makes a word of line breaks, and writes them into its form and lemma. The row's end is on a later
  /// line.
  std::string mend_broken_row();

  void write_token(const Row& row, std::uint32_t word_count);

  void add_word(const Row& row, std::size_t line);

  DependencyTree build();

  /// They form a tree. The children of a word that is only white space go to its head.
  DependencyTree without_blank_words(std::vector<DependencyWord> all) const;

  detail::LineQueue lines_;
  std::optional<detail::ConlluLayout> layout_;
  // Of the sentence in hand. The words are reused; count_ of them are current.
  std::vector<Word> words_;
  std::size_t count_ = 0;
  std::vector<WrittenToken> written_;
  std::vector<std::string> comments_;
  std::size_t range_end_ = 0;
  Heading heading_;
  bool has_read_word_ = false;
  bool parse_failed_ = false;
  std::size_t first_line_ = 0;
  std::optional<BadLine> fault_;
};

/// With the blank line that ends it. The empty tree is a comment, so that it keeps its place.
std::string format_conllu(const DependencyTree& tree);
/// The same with a range line for each multiword token, and with SpaceAfter=No. `written` may be empty.
/// Throws UsageError if it stands for another number of words than the tree has.
std::string format_conllu(const DependencyTree& tree, std::span<const WrittenToken> written);

}  // namespace graft

#ifndef GRAFT_COMPILED
#include "graft/io/detail/conllu_definitions.hpp"
#endif
