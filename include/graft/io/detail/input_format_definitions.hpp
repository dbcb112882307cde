// The longer functions of io/input_format.hpp.
#pragma once

#include <array>
#include <optional>

#include "graft/io/detail/foreign_text.hpp"
#include "graft/io/detail/line_evidence.hpp"
#include "graft/io/detail/markup.hpp"
#include "graft/io/egret.hpp"
#include "graft/io/input_format.hpp"

namespace graft::detail {

/// Recognition looks no further than this.
inline constexpr std::size_t most_lines_to_recognise = 10000;
inline constexpr std::size_t most_bytes_to_recognise = std::size_t{1} << 22U;

/// Returns whether the markup that starts at this line is a test set. Throws DataError for TMX and XLIFF.
inline bool opens_test_set(LineQueue& lines, std::size_t first) {
  const bool is_xml = trim(lines.peek(first)->text).starts_with("<?xml");
  SgmlScanner scanner;
  bool has_markup = first > 0;
  bool may_be_text = false;
  std::size_t bytes = 0;
  for (std::size_t at = first; at < most_lines_to_recognise && bytes < most_bytes_to_recognise; ++at) {
    const LineQueue::Line* line = lines.peek(at);
    if (line == nullptr) break;
    bytes += line->text.size();
    const std::string_view text = trim(line->text);
    const bool is_text = !text.empty() && !text.starts_with('<') && !text.starts_with(']');
    if (is_text && !scanner.is_inside_markup() && (!is_xml || surely_opens_tree(text))) break;
    MarkupEvents events;
    scanner.feed(line->text + '\n', line->number, events);
    bool has_words = false;
    for (const MarkupEvent& event : events) {
      has_words = has_words || (event.kind == MarkupEvent::text && !trim(event.written).empty());
      if (event.kind != MarkupEvent::open || (has_words && at == first && !is_xml)) continue;
      refuse_bilingual_markup(event, lines.name());
      if (is_test_set_root(event.name)) return true;
      if (event.name == "seg" && (has_markup || !event.attributes.empty())) return true;
      has_markup = true;
    }
    // A sentence may start with a tag, and a reader behind a pipe must not wait for the line after it.
    if (at == first)
      may_be_text = !is_xml && !text.starts_with("<!") && (has_words || text.starts_with("<unk>"));
    if (may_be_text && !lines.has_arrived(at + 1)) break;
    has_markup = true;
  }
  return false;
}

/// It looks ahead only from a line such as "sentence :". A failed parse has no edges, but a blank line.
inline bool opens_egret_file(LineQueue& lines) {
  const LineQueue::Line* first = lines.peek(0);
  if (first == nullptr || !opens_egret_forest(first->text)) return false;
  const LineQueue::Line* third = lines.peek(2);
  return third != nullptr && (third->text.empty() || third->text.find("] => ") != std::string::npos);
}

/// Weighs the evidence of a file's first lines.
class FormatPoll {
 public:
  explicit FormatPoll(bool is_second_look) : is_second_look_(is_second_look) {
    if (is_second_look) unopposed_ = {LineEvidence::brackets, LineEvidence::empty};
  }

  /// Returns whether some line has held more than comments and tags.
  bool has_sentence() const { return sentences_ > 0; }
  bool has_vote() const { return first_vote_.has_value(); }
  bool is_closed() const { return is_certain_ || weighed_ >= 20; }
  /// Returns whether the next line is needed even if it has not arrived, as it is to finish a tree.
  bool needs_next_line() const {
    return !has_vote() && (has_sentence() ? open_brackets_ > 0 : !is_second_look_);
  }

  void add(std::string_view line) {
    std::string_view text = trim(line);
    if (text.starts_with("# sent_id =") || text.starts_with("# text =") ||
        text.starts_with("# global.columns"))
      return count({LineEvidence::conllu, LineEvidence::certain});
    const bool is_mark = text.find(skipped_mark) != std::string_view::npos && is_skipped_notice(text);
    if (is_mark && !unopposed_) unopposed_ = {LineEvidence::brackets, LineEvidence::empty};
    const bool is_preamble =
        is_tree_comment(text) || is_markup(text) || is_mark || text.starts_with("Sentence skipped:");
    has_preamble_ = has_preamble_ || is_preamble;
    while (!take_tag(text).empty()) has_preamble_ = true;
    if (text.empty() || is_preamble) return;
    if (open_brackets_ > 0 && continues_tree(line)) {
      open_brackets_ += open_parentheses(text);
      return count({LineEvidence::brackets, LineEvidence::likely});
    }
    const LineEvidence evidence = evidence_of(text, has_preamble_);
    is_in_tagged_tree_ = evidence.format == LineEvidence::brackets;
    open_brackets_ = is_in_tagged_tree_ || only_opens_brackets(text) ? open_parentheses(text) : 0;
    count(evidence);
  }

  /// The first line that counts wins unless another format has more votes.
  LineEvidence::Format result() const {
    if (!first_vote_) return unopposed_ ? unopposed_->format : LineEvidence::text;
    const auto most = static_cast<std::size_t>(std::ranges::max_element(votes_) - votes_.begin());
    return votes_[most] > votes_[*first_vote_] ? static_cast<LineEvidence::Format>(most) : *first_vote_;
  }

 private:
  bool continues_tree(std::string_view line) const {
    const std::string_view text = trim(line);
    if (is_separator(line.front()) && is_in_tagged_tree_) return true;
    return text.starts_with('(') &&
           (is_separator(line.front()) || open_parentheses(text) < 0 || looks_like_brackets(text));
  }

  void count(LineEvidence evidence) {
    ++sentences_;
    weighed_ += evidence.strength == LineEvidence::empty ? 0 : 1;
    if (evidence.strength < LineEvidence::likely) {
      if (!unopposed_ || unopposed_->strength < evidence.strength) unopposed_ = evidence;
      return;
    }
    ++votes_[evidence.format];
    if (first_vote_) return;
    first_vote_ = evidence.format;
    is_certain_ = evidence.strength == LineEvidence::certain;
  }

  bool is_second_look_;
  std::array<std::size_t, LineEvidence::json + 1> votes_{};
  std::optional<LineEvidence::Format> first_vote_;
  /// The evidence that decides if no line votes.
  std::optional<LineEvidence> unopposed_;
  std::size_t sentences_ = 0;
  std::size_t weighed_ = 0;
  std::ptrdiff_t open_brackets_ = 0;
  bool is_in_tagged_tree_ = false;
  bool has_preamble_ = false;
  bool is_certain_ = false;
};

GRAFT_DEFINITION Recognition recognise_format(LineQueue& lines, bool is_second_look) {
  const auto refuse = [&](std::size_t line, const std::string& fault) {
    throw DataError(lines.name(), line, fault + ". To read it as plain text, name the format tokens");
  };
  if (!is_second_look && opens_egret_file(lines)) return {InputFormat::egret};
  FormatPoll poll(is_second_look);
  std::size_t bytes = 0;
  std::size_t first_line = 0;
  bool has_tried_markup = false;
  bool is_xml = false;
  bool is_cut_short = false;
  for (std::size_t at = 0; at < most_lines_to_recognise && bytes < most_bytes_to_recognise; ++at) {
    if (poll.is_closed()) break;
    is_cut_short = at > 0 && !poll.needs_next_line() && !lines.has_arrived(at);
    const LineQueue::Line* line = is_cut_short ? nullptr : lines.peek(at);
    if (line == nullptr) break;
    bytes += line->text.size();
    const std::string_view text = trim(line->text);
    if (!poll.has_sentence() && text.starts_with('<') && !std::exchange(has_tried_markup, true)) {
      if (opens_test_set(lines, at)) return {InputFormat::sgml};
      is_xml = text.starts_with("<?xml");
    }
    if (first_line == 0 && !text.empty() && !text.starts_with('#')) {
      first_line = line->number;
      if (const std::string fault = foreign_text_fault({lines, at}); !fault.empty())
        refuse(first_line, fault);
    }
    poll.add(line->text);
  }
  const LineEvidence::Format format = poll.result();
  if (format == LineEvidence::conllu) return {InputFormat::conllu};
  if (format == LineEvidence::plf) return {InputFormat::plf};
  if (format == LineEvidence::brackets) return {InputFormat::brackets, is_cut_short && !poll.has_vote()};
  if (format == LineEvidence::json)
    refuse(first_line, "this is JSON lines; if they hold both languages, give the file as --corpus");
  if (is_xml) refuse(first_line, "this is XML, but no test set with a <seg> for each sentence");
  return {InputFormat::tokens};
}

GRAFT_DEFINITION std::string_view structured_format_of(std::string_view line) {
  // Nearly all prose fails this test, which is much cheaper than parsing.
  if (!line.starts_with('(') && !line.starts_with('{') && line.find('\t') == std::string_view::npos)
    return {};
  const LineEvidence evidence = evidence_of(trim(line), false);
  if (evidence.strength < LineEvidence::likely) return {};
  constexpr std::array<std::string_view, LineEvidence::json + 1> names{"", format_name(InputFormat::conllu),
                                                                       format_name(InputFormat::brackets),
                                                                       format_name(InputFormat::plf), "JSON"};
  return names[evidence.format];
}

}  // namespace graft::detail
