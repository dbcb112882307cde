// HTML and SVG text. Markup comes only from literals and from other Html; any other string is escaped.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

#include "graft/core/detail/visible_text.hpp"
#include "graft/core/numbers.hpp"

namespace graft::detail {

class Html {
 public:
  /// Appends `pattern` with each `$` replaced by the next value: a string, an integer or Html.
  template <std::size_t N, class... Values>
  Html& add(const char (&pattern)[N], const Values&... values) {
    std::string_view rest(pattern, N - 1);
    ((copy_up_to_slot(rest), put(values)), ...);
    text_ += rest;
    return *this;
  }

  const std::string& text() const { return text_; }

 private:
  void copy_up_to_slot(std::string_view& rest) {
    const std::size_t slot = rest.find('$');
    text_ += rest.substr(0, slot);
    rest.remove_prefix(slot + 1);
  }

  void put(const Html& html) { text_ += html.text_; }
  void put(std::integral auto number) { text_ += format_number(number); }
  void put(std::string_view text) {
    for (const char letter : with_visible_controls(text)) {
      if (std::string_view("<>&\"'").find(letter) == std::string_view::npos) {
        text_ += letter;
      } else {
        text_.append("&#").append(std::to_string(letter)).append(";");
      }
    }
  }

  std::string text_;
};

}  // namespace graft::detail
