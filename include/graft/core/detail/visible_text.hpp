// Makes a user's text safe to show in a page, a graph or a table, whose formats forbid or obey control
// characters.
#pragma once

#include <string>
#include <string_view>

#include "graft/core/letter_case.hpp"

namespace graft::detail {

/// Replaces each control character of ASCII by its picture in Unicode, such as ␛. Other control characters,
/// the two that XML forbids at the end of the first plane, and bytes that are not UTF-8 become U+FFFD.
inline std::string with_visible_controls(std::string_view text) {
  std::string visible;
  while (!text.empty()) {
    const std::string_view before = text;
    const std::int32_t code = take_character(text);
    if (before.front() == '\0' || (code > 0 && code < 0x20) || code == 0x7F) {
      visible.append("\xE2\x90") += static_cast<char>(code == 0x7F ? 0xA1 : 0x80 + before.front());
    } else if (code < 0 || (code >= 0x80 && code < 0xA0) || code == 0xFFFE || code == 0xFFFF) {
      visible += "\uFFFD";
    } else {
      visible += before.substr(0, before.size() - text.size());
    }
  }
  return visible;
}

}  // namespace graft::detail
