// Letter case and normal form by ICU. Like all of text/, it needs graft::text. A language is an ISO 639 code
// such as "tr", or empty for Unicode's own rules, which suit all but Turkish, Azeri and Lithuanian.
#pragma once

#include <unicode/bytestream.h>
#include <unicode/casemap.h>
#include <unicode/locid.h>
#include <unicode/normalizer2.h>

#include <algorithm>
#include <string>
#include <string_view>

#include "graft/core/flat_array.hpp"
#include "graft/text/detail/characters.hpp"

namespace graft {

/// The text in NFC.
[[nodiscard]] inline std::string composed(std::string text) {
  // Nothing below U+0300, whose first byte is 0xCC, is changed.
  if (std::ranges::all_of(text, [](unsigned char byte) { return byte < 0xCC; })) return text;
  UErrorCode status = U_ZERO_ERROR;
  const icu::Normalizer2* normaliser = icu::Normalizer2::getNFCInstance(status);
  detail::require_icu(status);
  std::string normal;
  icu::StringByteSink sink(&normal);
  normaliser->normalizeUTF8(0, text, sink, nullptr, status);
  detail::require_icu(status);
  return normal;
}

class Language {
 public:
  Language() = default;
  /// Throws UsageError for a code that names no language.
  explicit Language(const std::string& code) : code_(icu::Locale(code.c_str()).getLanguage()) {
    if (!code.empty() && *icu::Locale(code.c_str()).getISO3Language() == '\0')
      throw UsageError("'" + code + "' is not a language code such as en or tr");
  }

  [[nodiscard]] const std::string& code() const { return code_; }

  [[nodiscard]] std::string lower(std::string_view text) const {
    const bool stays = std::ranges::all_of(
        text, [](unsigned char byte) { return byte < 'A' || (byte > 'Z' && byte < 0x80); });
    return stays ? std::string(text) : mapped(icu::CaseMap::utf8ToLower, text);
  }
  [[nodiscard]] std::string upper(std::string_view text) const {
    return mapped(icu::CaseMap::utf8ToUpper, text);
  }
  /// With its first character in upper case.
  [[nodiscard]] std::string capitalised(std::string_view text) const {
    std::string_view rest = text;
    detail::take_character(rest);
    return upper(text.substr(0, text.size() - rest.size())).append(rest);
  }

  template <Archive A>
  void serialize(A& archive) {
    archive(code_);
  }

 private:
  using Mapping = void(const char*, std::uint32_t, icu::StringPiece, icu::ByteSink&, icu::Edits*,
                       UErrorCode&);

  std::string mapped(Mapping& mapping, std::string_view text) const {
    std::string result;
    icu::StringByteSink sink(&result);
    UErrorCode status = U_ZERO_ERROR;
    mapping(code_.c_str(), 0, {std::to_address(text.begin()), static_cast<std::int32_t>(text.size())}, sink,
            nullptr, status);
    detail::require_icu(status);
    return result;
  }

  std::string code_;
};

}  // namespace graft
