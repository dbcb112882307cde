// Moses n-best lines: `id ||| words ||| name= value ... ||| total`.
#pragma once

#include <array>
#include <charconv>
#include <cmath>
#include <cstdint>
#include <span>
#include <string>

#include "graft/search/translation.hpp"

namespace graft {

namespace detail {

// Many values are counts, and integers print several times as fast.
inline void append_score(std::string& line, double value) {
  std::array<char, 32> text{};
  char* const end = text.data() + text.size();
  const bool whole = std::abs(value) < 1e9 && value == static_cast<std::int32_t>(value);
  line.append(text.data(), (whole ? std::to_chars(text.data(), end, static_cast<std::int32_t>(value))
                                  : std::to_chars(text.data(), end, static_cast<float>(value)))
                               .ptr);
}

}  // namespace detail

/// Appends a line with its newline. A `|` in a word is written `&#124;`, so that no word looks like a
/// separator.
inline void append_nbest_line(std::string& text, std::size_t id, const Translation& translation,
                              std::span<const std::string> feature_names) {
  text.append(std::to_string(id)).append(" |||");
  for (std::string_view word : translation.words) {
    text += ' ';
    for (auto bar = word.find('|'); bar != std::string_view::npos; bar = word.find('|')) {
      text.append(word.substr(0, bar)).append("&#124;");
      word.remove_prefix(bar + 1);
    }
    text += word;
  }
  text += translation.words.empty() ? "  ||| " : " ||| ";
  for (Eigen::Index i = 0; i < translation.features.size(); ++i) {
    text.append(feature_names[static_cast<std::size_t>(i)]).append("= ");
    detail::append_score(text, translation.features[i]);
    text += ' ';
  }
  text += "||| ";
  detail::append_score(text, translation.score);
  text += '\n';
}

}  // namespace graft
