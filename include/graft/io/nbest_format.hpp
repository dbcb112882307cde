// Moses n-best lines: `id ||| words ||| name= value ... ||| total`. Sparse values follow the dense ones.
// Numbers keep at least six significant digits.
#pragma once

#include <algorithm>
#include <bit>
#include <charconv>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <span>
#include <string>
#include <string_view>

#include "graft/core/errors.hpp"
#include "graft/search/translation.hpp"

namespace graft {

namespace detail {

inline constexpr std::size_t most_number_bytes = 32;
inline constexpr std::string_view escaped_bar = "&#124;";

inline char* put_text(char* out, std::string_view text) { return std::ranges::copy(text, out).out; }

/// The eight decimal digits of a number, one a byte, the first lowest.
constexpr std::uint64_t eight_digits(std::uint64_t number) {
  const std::uint64_t fours = number / 10'000 | (number % 10'000) << 32U;
  const std::uint64_t hundreds = (fours * 10'486 >> 20U) & 0x7F'0000'007FULL;
  const std::uint64_t twos = hundreds | (fours - hundreds * 100) << 16U;
  const std::uint64_t tens = (twos * 103 >> 10U) & 0x000F'000F'000F'000FULL;
  return tens | (twos - tens * 10) << 8U;
}

/// Printing the usual sizes the general way would cost as much as finding a long list.
inline char* put_score(char* out, double value) {
  const double size = std::abs(value);
  if (!(size < 99) || (size < 0.1 && size != 0) || std::endian::native != std::endian::little) [[unlikely]] {
    return std::to_chars(out, out + most_number_bytes, static_cast<float>(value)).ptr;
  }
  *out = '-';
  out += value < 0 ? 1 : 0;
  const std::uint64_t digits = eight_digits((static_cast<std::uint32_t>(size * 2e6) + 1) / 2);
  const std::uint64_t text = digits | 0x3030'3030'3030'3030ULL;
  *out = static_cast<char>(text);
  out += (digits & 0xFFU) != 0 ? 1 : 0;
  const std::uint64_t rest = (text & ~0xFFFFULL) | std::uint64_t{'.'} << 8U | (text >> 8U & 0xFFU);
  std::memcpy(out, &rest, sizeof rest);
  return out + sizeof rest - std::countl_zero((digits & ~0xFFFFULL) | 1U) / 8;
}

}  // namespace detail

/// Appends a line with its newline. A `|` in a word is written `&#124;`, so that no word looks like a
/// separator.
inline void append_nbest_line(std::string& text, std::size_t id, const Translation& translation,
                              std::span<const std::string> feature_names) {
  using detail::most_number_bytes, detail::put_score, detail::put_text;
  if (std::ssize(feature_names) != translation.features.size()) {
    throw UsageError("an n-best line needs a name for each feature value");
  }
  std::size_t most_bytes = 3 * most_number_bytes;
  for (const std::string& word : translation.words)
    most_bytes += word.size() * detail::escaped_bar.size() + 1;
  for (const std::string& name : feature_names) most_bytes += name.size() + most_number_bytes + 3;
  for (const SparseValue& sparse : translation.sparse)
    most_bytes += sparse.name.size() + most_number_bytes + 3;
  const std::size_t start = text.size();
  text.resize(start + most_bytes);

  char* out = text.data() + start;
  out = put_text(std::to_chars(out, out + most_number_bytes, id).ptr, " |||");
  for (const std::string& word : translation.words) {
    *out++ = ' ';
    for (const char letter : word) {
      if (letter == '|') [[unlikely]] {
        out = put_text(out, detail::escaped_bar);
      } else {
        *out++ = letter;
      }
    }
  }
  out = put_text(out, translation.words.empty() ? "  ||| " : " ||| ");
  const double* value = translation.features.data();
  for (const std::string& name : feature_names) {
    out = put_score(put_text(put_text(out, name), "= "), *value++);
    *out++ = ' ';
  }
  for (const SparseValue& sparse : translation.sparse) {
    out = put_score(put_text(put_text(out, sparse.name), "= "), sparse.value);
    *out++ = ' ';
  }
  out = put_score(put_text(out, "||| "), translation.score);
  *out++ = '\n';
  text.resize(static_cast<std::size_t>(out - text.data()));
}

}  // namespace graft
