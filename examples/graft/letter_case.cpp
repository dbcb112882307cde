#include "letter_case.hpp"

#include <utf8proc.h>

#include "graft/io/unicode.hpp"

namespace graft::cli {
namespace {

bool is_cased(utf8proc_int32_t code) { return utf8proc_tolower(code) != utf8proc_toupper(code); }

/// Removes the first character from `text`; 0 at the end.
utf8proc_int32_t take_character(std::string_view& text) {
  if (text.empty()) return 0;
  utf8proc_int32_t code = 0;
  const auto length =
      utf8proc_iterate(reinterpret_cast<const utf8proc_uint8_t*>(&text.front()), std::ssize(text), &code);
  text.remove_prefix(length > 0 ? static_cast<std::size_t>(length) : 1);
  return length > 0 ? code : U'\uFFFD';
}

}  // namespace

std::string lowercase(std::string_view text) {
  std::string lowered;
  utf8proc_int32_t previous = 0;
  while (!text.empty()) {
    const utf8proc_int32_t code = take_character(text);
    std::string_view rest = text;
    const bool final_sigma = code == U'Σ' && is_cased(previous) && !is_cased(take_character(rest));
    detail::append_utf8(lowered, final_sigma ? U'ς' : static_cast<char32_t>(utf8proc_tolower(code)));
    previous = code;
  }
  return lowered;
}

}  // namespace graft::cli
