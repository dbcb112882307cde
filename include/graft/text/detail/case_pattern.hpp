// The four ways in which a word can be cased.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

#include "graft/text/language.hpp"

namespace graft::detail {

/// Stored models depend on these numbers.
enum class CasePattern : std::uint8_t { lower, capitalised, upper, mixed };
inline constexpr std::size_t case_pattern_count = 4;

constexpr std::size_t number_of(CasePattern pattern) { return static_cast<std::size_t>(pattern); }

/// `word` is `form` in lower case.
inline CasePattern case_pattern_of(std::string_view form, std::string_view word, const Language& language) {
  if (form == word) return CasePattern::lower;
  if (form == language.capitalised(word)) return CasePattern::capitalised;
  return form == language.upper(word) ? CasePattern::upper : CasePattern::mixed;
}

/// The pattern alone does not give a mixed form, so such a word is capitalised.
inline std::string in_case_pattern(std::string_view word, CasePattern pattern, const Language& language) {
  if (pattern == CasePattern::lower) return std::string(word);
  return pattern == CasePattern::upper ? language.upper(word) : language.capitalised(word);
}

}  // namespace graft::detail
