// Moses n-best lines: `id ||| words ||| name= value ... ||| total`.
#pragma once

#include <array>
#include <charconv>
#include <span>
#include <string>

#include "graft/search/translation.hpp"

namespace graft {

namespace detail {

inline void append_score(std::string& line, double value) {
  std::array<char, 32> text{};
  line.append(
      text.data(),
      std::to_chars(text.data(), text.data() + text.size(), value, std::chars_format::general, 7).ptr);
}

}  // namespace detail

/// With its newline. A `|` in a word is written `&#124;`, so that no word looks like a separator.
inline std::string format_nbest_line(std::size_t id, const Translation& translation,
                                     std::span<const std::string> feature_names) {
  std::string line = std::to_string(id) + " |||";
  for (const std::string& word : translation.words) {
    line += ' ';
    for (const char letter : word) {
      if (letter == '|') {
        line += "&#124;";
      } else {
        line += letter;
      }
    }
  }
  line += translation.words.empty() ? "  |||" : " |||";
  for (Eigen::Index i = 0; i < translation.features.size(); ++i) {
    line.append(" ").append(feature_names[static_cast<std::size_t>(i)]).append("= ");
    detail::append_score(line, translation.features[i]);
  }
  line += " ||| ";
  detail::append_score(line, translation.score);
  return line += '\n';
}

}  // namespace graft
