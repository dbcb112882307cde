// Dependency trees from and to CoNLL-U; CoNLL-X reads too. docs/formats.md lists what is accepted.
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
#include "graft/io/detail/line_queue.hpp"
#include "graft/tree/dependency_tree.hpp"

namespace graft {

namespace detail {

struct ConlluRow {
  static constexpr std::size_t width = 10;
  enum Column { id = 0, form = 1, upos = 3, xpos = 4, head = 6, relation = 7 };

  /// Splits at tabs, or at any blanks in a line whose tabs have been turned into spaces.
  explicit ConlluRow(std::string_view line) {
    for (std::string_view rest = line; !rest.empty();) {
      const auto length = static_cast<std::size_t>(std::ranges::find(rest, '\t') - rest.begin());
      add(trim(rest.substr(0, length)));
      rest.remove_prefix(std::min(length + 1, rest.size()));
    }
    if (count == width || split_tokens(line).size() != width) return;
    count = 0;
    for (const std::string_view token : split_tokens(line)) add(token);
  }

  void add(std::string_view column) {
    if (column.empty()) return;
    if (count < width) columns[count] = column;
    ++count;
  }
  std::string_view value(Column column) const { return columns[column] == "_" ? "" : columns[column]; }

  /// A range line such as 2-3 or an empty node such as 8.1.
  bool is_extra() const {
    const std::string_view text = columns[id];
    const std::size_t mark = std::min(text.find('-'), text.find('.'));
    return mark != std::string_view::npos && parse_number<std::uint32_t>(text.substr(0, mark)) &&
           parse_number<std::uint32_t>(text.substr(mark + 1));
  }
  bool starts_sentence() const {
    return columns[id] == "1" || columns[id].starts_with("1-") || columns[id].starts_with("0.");
  }

  std::array<std::string_view, width> columns{};
  std::size_t count = 0;
};

/// Whether a comment speaks of the file or the document, and so promises no sentence.
inline bool is_document_comment(std::string_view comment) {
  const std::string_view key = trim(comment.substr(1));
  return std::ranges::any_of(std::array{"newdoc", "newpar", "global.", "generator", "udpipe_", "meta::"},
                             [key](const char* start) { return key.starts_with(start); });
}

/// Blanks become one no-break space, which separates no tokens.
inline void assign_as_token(std::string& token, std::string_view text) {
  token = take_token(text);
  for (auto part = take_token(text); !part.empty(); part = take_token(text)) {
    token.append("\xC2\xA0").append(part);
  }
}

}  // namespace detail

/// Gives one tree after another.
class ConlluReader {
 public:
  explicit ConlluReader(LineReader lines) : lines_(std::move(lines)) {}
  explicit ConlluReader(detail::LineQueue lines) : lines_(std::move(lines)) {}

  const std::string& name() const { return lines_.name(); }
  /// The first line of the sentence last returned or refused.
  std::size_t line_number() const { return first_line_; }

  /// Nothing at the end of the input.
  std::optional<DependencyTree> next() {
    count_ = 0;
    fault_.reset();
    bool started = false;
    bool past_first_word = false;
    while (const auto* line = lines_.next()) {
      const std::string_view text = trim(line->text);
      if (text.empty() && !line->fault) {
        if (started) break;
        continue;
      }
      if (text.starts_with('#') && detail::is_document_comment(text)) continue;
      if (!std::exchange(started, true)) first_line_ = line->number;
      if (line->fault && !fault_) fault_ = line->fault;
      if (line->fault || text.starts_with('#')) continue;
      const Row row(text);
      // Joining files with `cat` can leave no blank line between two sentences.
      if (past_first_word && row.starts_sentence() && row.count == Row::width) {
        lines_.put_back();
        break;
      }
      if (row.is_extra()) continue;
      past_first_word = true;
      if (!fault_) add_word(row, line->number);
    }
    if (fault_) throw BadLine(*fault_);
    if (!started) return std::nullopt;
    return build();
  }

 private:
  using Row = detail::ConlluRow;

  struct Word {
    std::string form, upos, xpos, relation;
    std::optional<std::uint32_t> head;
    std::size_t line = 0;
  };

  void add_word(const Row& row, std::size_t line) {
    const auto refuse = [&](const std::string& cause) { fault_.emplace(name(), line, cause); };
    if (row.count != Row::width) {
      return refuse("a CoNLL-U line has 10 tab-separated columns, but this one has " +
                    std::to_string(row.count));
    }
    if (parse_number<std::size_t>(row.columns[Row::id]) != count_ + 1) {
      return refuse("word " + std::to_string(count_ + 1) + " should come next, but the ID is '" +
                    std::string(row.columns[Row::id]) + "'");
    }
    if (count_ == max_sentence_words) {
      fault_.emplace(name(), first_line_, detail::past_limit(max_sentence_words, "words"),
                     BadLine::past_limit);
      return;
    }
    if (count_ == words_.size()) words_.emplace_back();
    Word& word = words_[count_++];
    word.line = line;
    word.head = parse_number<std::uint32_t>(row.columns[Row::head]);
    if (!word.head && row.columns[Row::head] != "_") {
      return refuse("the head '" + std::string(row.columns[Row::head]) + "' is not a word's number");
    }
    detail::assign_as_token(word.form, row.columns[Row::form]);
    detail::assign_as_token(word.upos, row.value(Row::upos));
    detail::assign_as_token(word.xpos, row.value(Row::xpos));
    detail::assign_as_token(word.relation, row.value(Row::relation));
  }

  DependencyTree build() const {
    const auto words = std::span(words_).first(count_);
    if (std::ranges::none_of(words, [](const Word& word) { return word.head.has_value(); })) return {};
    std::vector<DependencyWord> views;
    views.reserve(count_);
    for (const Word& word : words) {
      if (!word.head) throw BadLine(name(), word.line, "the word has no head, though others have");
      views.push_back({word.form, word.xpos, *word.head, word.relation, word.upos});
    }
    try {
      return DependencyTree(views);
    } catch (const TreeError& error) {
      throw BadLine(name(), words[error.position()].line,
                    error.what() + (" (the sentence starts on line " + std::to_string(first_line_) + ')'));
    }
  }

  detail::LineQueue lines_;
  std::vector<Word> words_;  // Reused from sentence to sentence; count_ of them are current.
  std::size_t count_ = 0;
  std::size_t first_line_ = 0;
  std::optional<BadLine> fault_;
};

/// With the blank line that ends it. The empty tree is a comment, so that it keeps its place.
inline std::string format_conllu(const DependencyTree& tree) {
  std::string text = tree.empty() ? "# text =\n" : "";
  for (std::uint32_t node = 0; node < tree.size(); ++node) {
    const std::string head = node == tree.root() ? "0" : std::to_string(tree.head(node) + 1);
    text += std::to_string(node + 1);
    for (const std::string_view column : std::array<std::string_view, 9>{
             tree.word(node), "", tree.coarse_label(node), tree.label(node), "", head, tree.relation(node)}) {
      text.append("\t").append(column.empty() ? "_" : column);
    }
    text += '\n';
  }
  return text + '\n';
}

}  // namespace graft
