// Tells plain tokens, CoNLL-U, brackets, lattices and SGML apart, reading no further than the first line that
// decides it.
#pragma once

#include <algorithm>
#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "graft/io/bracket_syntax.hpp"
#include "graft/io/conllu.hpp"
#include "graft/io/detail/line_queue.hpp"
#include "graft/io/plf.hpp"
#include "graft/io/sgml.hpp"

namespace graft {

enum class InputFormat { automatic, tokens, conllu, brackets, plf, sgml };

/// For messages.
constexpr std::string_view format_name(InputFormat format) {
  switch (format) {
    case InputFormat::tokens:
      return "plain tokens";
    case InputFormat::conllu:
      return "CoNLL-U";
    case InputFormat::brackets:
      return "bracketed trees";
    case InputFormat::plf:
      return "lattices";
    case InputFormat::sgml:
      return "SGML";
    default:
      return "any format";
  }
}

/// The names of the formats, for SettingList::choice.
inline std::vector<std::string> format_choices() {
  return {"auto", "tokens", "conllu", "brackets", "plf", "sgml"};
}

namespace detail {

/// Loose enough that a damaged first line is reported, not translated as text.
inline bool looks_like_conllu(std::string_view line) {
  const ConlluLayout standard;
  const ConlluRow row(line, 0, standard);
  if (!row.is_extra() && !parse_number<std::uint32_t>(row.cell(ConlluLayout::id))) return false;
  const bool has_tabs = line.find('\t') != std::string_view::npos;
  const auto cells = has_tabs ? split_at_tabs(line) : split_tokens(line);
  const bool has_blank = std::ranges::count(cells, "_") > 0;
  const auto has_head = [&](std::size_t at) {
    return at < cells.size() && parse_number<std::uint32_t>(cells[at]);
  };
  if (has_tabs)
    return cells.size() >= 4 &&
           (has_blank || has_head(6) || has_head(8) || (cells.size() == 7 && has_head(5)));
  return row.is_whole() && has_blank && (has_head(6) || row.is_extra());
}

inline bool looks_like_brackets(std::string_view line) {
  if (!line.starts_with('(')) return false;
  if (line.find_first_not_of("()") == std::string_view::npos) return line != "(";
  std::size_t opened = 0;
  bool tagged = false;  // A label in capitals, as prose seldom has.
  bool spaced = false;  // A word set off from its "(", as tokenised prose has.
  std::string_view rest = line;
  std::string_view token = take_bracket_token(rest);
  for (; token == "("; token = take_bracket_token(rest), ++opened) {
    const bool gap = !rest.empty() && is_separator(rest.front());
    const std::string_view label = take_label(rest);
    if (opened == 0 && !gap && !label.empty() && is_root_label(label)) return true;
    const bool capitals = !label.empty() && label.front() >= 'A' && label.front() <= 'Z' &&
                          std::ranges::none_of(label, [](char c) { return c >= 'a' && c <= 'z'; });
    tagged = tagged || capitals;
    spaced = spaced || (gap && !label.empty() && (!capitals || rest.starts_with(" )")));
  }
  if (spaced || token == ")") return false;
  if (token.empty()) return tagged;
  if (opened == 1) return tagged && rest == ")" && !is_separator(line[1]);
  return tagged || (rest.starts_with(')') && line.ends_with(')'));
}

/// After an identifier, a tag or a comment, only a plain start of a tree counts.
inline bool surely_opens_tree(std::string_view text) {
  if (!looks_like_brackets(text)) return false;
  take_bracket_token(text);
  return is_root_label(take_label(text)) || trim(text).starts_with('(') || text.empty();
}

inline InputFormat recognise_format(LineQueue& lines) {
  constexpr std::size_t most_lines = 10000;
  constexpr std::size_t most_bytes = std::size_t{1} << 22U;
  std::size_t bytes = 0;
  bool has_preamble = false;
  InputFormat otherwise = InputFormat::tokens;
  for (std::size_t distance = 0; distance < most_lines && bytes < most_bytes; ++distance) {
    const auto* line = lines.peek(distance);
    if (line == nullptr) break;
    bytes += line->text.size();
    std::string_view text = trim(line->text);
    if (text.starts_with("# sent_id =") || text.starts_with("# text =") ||
        text.starts_with("# global.columns"))
      return InputFormat::conllu;
    const bool is_mark = text.find(skipped_mark) != std::string_view::npos && is_skipped_notice(text);
    if (is_mark) otherwise = InputFormat::brackets;
    const bool is_preamble =
        is_tree_comment(text) || is_markup(text) || is_mark || text.starts_with("Sentence skipped:");
    has_preamble = has_preamble || is_preamble;
    for (auto tag = take_tag(text); !tag.empty(); tag = take_tag(text)) {
      refuse_bilingual_markup(tag_name(tag), lines.name(), line->number);
      if (tag_name(tag) == "seg" && (has_preamble || tag.size() > 5)) return InputFormat::sgml;
      has_preamble = true;
    }
    if (text.empty() || is_preamble) continue;
    if (looks_like_conllu(text)) return InputFormat::conllu;
    if (looks_like_plf(text)) return InputFormat::plf;
    if (has_preamble ? surely_opens_tree(text) : looks_like_brackets(text)) return InputFormat::brackets;
    if (std::string_view rest = text;
        take_token(rest).find_first_of("()") == std::string_view::npos && surely_opens_tree(trim(rest)) &&
        (rest.starts_with('\t') || rest.ends_with("))") || rest.ends_with(") )") || trim(rest) == "(ROOT"))
      return InputFormat::brackets;
    if (!only_opens_brackets(text)) break;
    const auto* after = lines.peek(distance + 1);
    return after != nullptr && looks_like_brackets(trim(after->text)) ? InputFormat::brackets
                                                                      : InputFormat::tokens;
  }
  return otherwise;
}

}  // namespace detail
}  // namespace graft
