// Phrase-structure trees from and to Penn brackets, one a line or pretty-printed. docs/formats.md lists what
// is accepted. In a tree, words hold real parentheses; -LRB- and -RRB- are only their spelling in the file.
//
// next() returns at the line that closes a tree. A bad tree throws BadLine and costs no other tree, so
// reading can go on. A failed parse or an empty sentence is an empty tree.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "graft/io/bracket_syntax.hpp"
#include "graft/io/detail/line_queue.hpp"
#include "graft/tree/phrase_tree.hpp"

namespace graft {

/// Gives one tree after another.
class BracketReader {
 public:
  explicit BracketReader(LineReader lines, bool strip_function_tags = false)
      : BracketReader(detail::LineQueue(std::move(lines)), strip_function_tags) {}
  BracketReader(detail::LineQueue lines, bool strip_function_tags)
      : lines_(std::move(lines)), parser_(strip_function_tags) {}

  const std::string& name() const { return lines_.name(); }
  /// The first line of the sentence last returned or refused.
  std::size_t line_number() const { return first_line_; }

  /// Nothing at the end of the input.
  std::optional<PhraseTree> next() {
    if (first_line_ == 0) pretty_ = starts_pretty();
    const Line* line = lines_.next();
    for (; line != nullptr; line = lines_.next()) {
      if (in_bad_tree_ && (line->fault ? pretty_ : continues(line->text))) {
        note_continuation(line->text);
        continue;
      }
      in_bad_tree_ = false;
      if (!pretty_ || line->fault || !line->text.empty()) break;
    }
    if (line == nullptr) return std::nullopt;
    first_line_ = line->number;
    if (line->text.empty() && !line->fault) return PhraseTree();
    in_bad_tree_ = true;  // Until read_tree returns.
    PhraseTree tree = read_tree(line);
    in_bad_tree_ = false;
    return tree;
  }

 private:
  using Line = detail::LineQueue::Line;

  static std::size_t indentation(std::string_view text) { return text.size() - trim(text).size(); }

  static std::string_view first_label(std::string_view text) {
    detail::take_bracket_token(text);
    return detail::take_label(text);
  }

  static bool opens_root(std::string_view text) {
    return trim(text).starts_with('(') && detail::is_root_label(first_label(text));
  }

  // Blank lines before the first tree are sentences unless that tree is pretty-printed. Only lines that have
  // already arrived are asked, so that nothing waits.
  bool starts_pretty() {
    for (std::size_t distance = 0; distance < lines_.waiting(); ++distance) {
      const std::string_view text = lines_.peek(distance)->text;
      if (!text.empty()) return distance > 0 && detail::only_opens_brackets(text);
    }
    return false;
  }

  // Layout is all that tells the rest of a tree from the tree after a truncated one.
  bool continues(std::string_view text) const {
    if (text.empty()) return false;
    if (indentation(text) > indentation_) return !opens_root(text) || first_label(text).empty();
    if (trim(text).starts_with(')')) return true;
    return may_be_flush_ && !opens_root(text) && first_label(text) != outer_label_;
  }

  void note_continuation(std::string_view text) {
    pretty_ = true;
    if (indentation(text) > indentation_) may_be_flush_ = false;
  }

  PhraseTree read_tree(const Line* line) {
    may_be_flush_ = false;
    if (line->fault) throw BadLine(*line->fault);
    if (pretty_ && continues(line->text) && !opens_root(line->text)) {
      throw BadLine(name(), first_line_,
                    "this line continues a tree that has ended; is there a ')' too many?");
    }
    indentation_ = indentation(line->text);
    if (!trim(line->text).starts_with('(')) {
      throw BadLine(name(), first_line_, "a bracketed tree starts with '(', but this line does not");
    }
    outer_label_ = first_label(line->text);
    may_be_flush_ = (pretty_ || !one_line_seen_) && detail::only_opens_brackets(line->text) &&
                    std::ranges::count(line->text, '(') <= 2;
    parser_.clear();
    while (!feed(*line)) {
      line = lines_.next();
      if (line != nullptr && line->fault && (pretty_ || may_be_flush_)) throw BadLine(*line->fault);
      if (line == nullptr || !continues(line->text)) {
        if (line != nullptr) lines_.put_back();
        throw BadLine(name(), first_line_,
                      "the tree is truncated: it lacks " + std::to_string(parser_.open_count()) + " ')'");
      }
      note_continuation(line->text);
    }
    one_line_seen_ = one_line_seen_ || !pretty_;
    return parser_.finish();
  }

  bool feed(const Line& line) {
    std::string_view rest = line.text;
    try {
      if (!parser_.feed(rest)) return false;
    } catch (const LimitError& error) {
      throw BadLine(name(), first_line_, error.what(), BadLine::past_limit);
    }
    rest = trim(rest);
    if (opens_root(rest)) {
      lines_.put_back(line.text.size() - rest.size());  // `cat` joined a file without a last newline.
    } else if (!rest.empty()) {
      throw BadLine(name(), line.number, "text follows the end of the tree; is there a ')' too many?");
    }
    return true;
  }

  detail::LineQueue lines_;
  detail::BracketParser parser_;
  std::size_t first_line_ = 0;
  bool pretty_ = false;  // A tree has spanned lines, so blank lines only separate.
  bool one_line_seen_ = false;
  bool in_bad_tree_ = false;
  // Of the current tree:
  std::size_t indentation_ = 0;
  std::string outer_label_;
  bool may_be_flush_ = false;  // Its later lines need no indentation.
};

/// The one tree in `text`, in any layout. Throws BadLine.
inline PhraseTree parse_brackets(std::string_view text, bool strip_function_tags = false) {
  std::string line(text);
  std::ranges::replace(line, '\n', ' ');
  BracketReader reader(LineReader::from_text(std::move(line)), strip_function_tags);
  PhraseTree tree = reader.next().value_or(PhraseTree());
  if (reader.next()) throw BadLine(reader.name(), 1, "the text holds more than one tree");
  return tree;
}

/// On one line, without a newline. The empty tree is "()".
inline std::string format_brackets(const PhraseTree& tree) {
  if (tree.empty()) return "()";
  std::string text;
  std::vector<std::uint32_t> pending{tree.root()};  // no_id stands for a ")".
  while (!pending.empty()) {
    const std::uint32_t node = std::exchange(pending.back(), no_id);
    if (node == no_id) {
      text += ')';
      pending.pop_back();
      continue;
    }
    text.append(text.empty() ? "(" : " (").append(escape_brackets(tree.label(node)));
    if (tree.is_leaf(node)) text.append(" ").append(escape_brackets(tree.word(node)));
    const auto children = tree.children(node);
    pending.insert(pending.end(), children.rbegin(), children.rend());
  }
  return text;
}

}  // namespace graft
