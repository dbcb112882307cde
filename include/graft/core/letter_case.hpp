// Lower-casing of UTF-8 text by Unicode's simple mappings, with Greek's final sigma. It is the same in every
// language and locale. Bytes that are not UTF-8 stay as they are.
#pragma once

#include <algorithm>
#include <cstdint>
#include <string>
#include <string_view>

#include "graft/core/detail/case_table.hpp"
#include "graft/core/detail/unicode.hpp"

namespace graft {

namespace detail {

std::int32_t lower_code(std::int32_t code);

bool is_cased(std::int32_t code);

/// Removes the first character, or else one byte and returns -1.
std::int32_t take_character(std::string_view& text);

}  // namespace detail

/// The text in lower case, which may take more or fewer bytes.
[[nodiscard]] std::string lowercase(std::string_view text);

}  // namespace graft

#ifndef GRAFT_COMPILED
#include "graft/core/detail/letter_case_definitions.hpp"
#endif
