// Tells plain tokens, CoNLL-U, brackets and lattices apart, reading no further than the first line that
// decides it.
#pragma once

#include <algorithm>
#include <cstddef>
#include <string_view>

#include "graft/io/bracket_syntax.hpp"
#include "graft/io/conllu.hpp"
#include "graft/io/detail/line_queue.hpp"
#include "graft/io/plf.hpp"

namespace graft {

enum class InputFormat { automatic, tokens, conllu, brackets, plf };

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
    default:
      return "any format";
  }
}

namespace detail {

/// Loose enough that a damaged first line is reported, not translated as text.
inline bool looks_like_conllu(std::string_view line) {
  const ConlluRow row(line);
  if (!row.is_extra() && !parse_number<std::uint32_t>(row.columns[ConlluRow::id])) return false;
  const bool has_blank = std::ranges::count(row.columns, "_") > 0;
  const bool has_head = parse_number<std::uint32_t>(row.columns[ConlluRow::head]).has_value();
  if (line.find('\t') != std::string_view::npos) return row.count >= 4 && (has_blank || has_head);
  return row.count == ConlluRow::width && has_blank && (has_head || row.is_extra());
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

inline InputFormat recognise_format(LineQueue& lines) {
  constexpr std::size_t most_lines = 10000;
  constexpr std::size_t most_bytes = std::size_t{1} << 22U;
  std::size_t bytes = 0;
  bool commented = false;
  for (std::size_t distance = 0; distance < most_lines && bytes < most_bytes; ++distance) {
    const auto* line = lines.peek(distance);
    if (line == nullptr) break;
    bytes += line->text.size();
    const std::string_view text = trim(line->text);
    if (text.starts_with("# sent_id =") || text.starts_with("# text =")) return InputFormat::conllu;
    commented = commented || text.starts_with('#');
    if (text.empty() || text.starts_with('#')) continue;
    if (looks_like_conllu(text)) return InputFormat::conllu;
    if (commented) break;
    if (looks_like_plf(text)) return InputFormat::plf;
    if (looks_like_brackets(text)) return InputFormat::brackets;
    if (!only_opens_brackets(text)) break;
    const auto* after = lines.peek(distance + 1);
    return after != nullptr && looks_like_brackets(trim(after->text)) ? InputFormat::brackets
                                                                      : InputFormat::tokens;
  }
  return InputFormat::tokens;
}

}  // namespace detail
}  // namespace graft
