// The formats in which graft reads sentences, and the recognition of a file's format. Recognition waits only
// for the first line that holds a sentence, and also parses the lines that have arrived with it.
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

enum class InputFormat { automatic, tokens, conllu, brackets, plf, sgml, egret, conllu_nbest };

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
    case InputFormat::egret:
      return "Egret forests";
    case InputFormat::conllu_nbest:
      return "k-best CoNLL-U";
    default:
      return "any format";
  }
}

/// The names of the formats, for SettingList::choice.
inline std::vector<std::string> format_choices() {
  return {"auto", "tokens", "conllu", "brackets", "plf", "sgml", "egret", "conllu-nbest"};
}

/// For a format of forests, returns that of single trees of the same kind. It returns any other as it is.
constexpr InputFormat format_of_one_tree(InputFormat format) {
  if (format == InputFormat::egret) return InputFormat::brackets;
  return format == InputFormat::conllu_nbest ? InputFormat::conllu : format;
}

namespace detail {

struct Recognition {
  InputFormat format = InputFormat::tokens;
  /// This is set if the lines that have arrived, such as "(())", are read as trees but may prove to be none.
  bool is_provisional = false;
};

/// Consumes no line. `is_second_look` says that earlier lines were provisionally read as trees. Throws
/// DataError for a format that holds no sentences which graft can read, such as JSON or an HTK lattice.
Recognition recognise_format(LineQueue& lines, bool is_second_look = false);

/// Returns the name of the format, such as "lattices", in which this line parses, or nothing for plain text.
std::string_view structured_format_of(std::string_view line);

}  // namespace detail
}  // namespace graft

#ifndef GRAFT_COMPILED
#include "graft/io/detail/input_format_definitions.hpp"
#endif
