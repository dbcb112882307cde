// How the Penn Treebank spells brackets, slashes and stars inside words.
#pragma once

#include <algorithm>
#include <array>
#include <string>
#include <string_view>

#include "graft/core/letter_case.hpp"
#include "graft/core/vocabulary.hpp"

namespace graft {

namespace detail {

struct PennEscape {
  char letter;
  std::string_view upper;
  std::string_view lower;
};

inline constexpr std::array<PennEscape, 8> penn_escapes{{{'(', "-LRB-", "-lrb-"},
                                                         {')', "-RRB-", "-rrb-"},
                                                         {'[', "-LSB-", "-lsb-"},
                                                         {']', "-RSB-", "-rsb-"},
                                                         {'{', "-LCB-", "-lcb-"},
                                                         {'}', "-RCB-", "-rcb-"},
                                                         {'/', "\\/", "\\/"},
                                                         {'*', "\\*", "\\*"}}};

inline std::string escape_letters(std::string_view word, std::string_view letters,
                                  std::string_view PennEscape::* spelling = &PennEscape::upper) {
  std::string text;
  for (const char letter : word) {
    if (letters.find(letter) == std::string_view::npos) {
      text += letter;
    } else {
      text += (*std::ranges::find(penn_escapes, letter, &PennEscape::letter)).*spelling;
    }
  }
  return text;
}

}  // namespace detail

/// Spells each parenthesis -LRB- or -RRB-.
inline std::string escape_brackets(std::string_view word) { return detail::escape_letters(word, "()"); }

/// Turns each escape, such as -LRB-, -lsb- or a slash after a backslash, into its character.
inline std::string unescape_brackets(std::string_view word) {
  if (word.find_first_of("-\\") == std::string_view::npos) return std::string(word);
  std::string text;
  while (!word.empty()) {
    const auto* escape = std::ranges::find_if(detail::penn_escapes, [&](const detail::PennEscape& one) {
      return word.starts_with(one.upper) || word.starts_with(one.lower);
    });
    const bool is_escape = escape != detail::penn_escapes.end();
    text += is_escape ? escape->letter : word.front();
    word.remove_prefix(is_escape ? escape->upper.size() : 1);
  }
  return text;
}

/// The word as a model knows it, with escapes or without; as it is if the model knows it in neither way.
[[nodiscard]] inline std::string known_spelling(std::string_view word, const Vocabulary& known) {
  if (word.find_first_of("()[]{}/*-") == std::string_view::npos || known.find(word) != no_id)
    return std::string(word);
  const std::string plain = unescape_brackets(word);
  for (const std::string_view letters : {"", "[]{}/*", "()[]{}/*", "[]{}", "()[]{}"}) {
    for (const auto spelling : {&detail::PennEscape::upper, &detail::PennEscape::lower}) {
      if (std::string other = detail::escape_letters(plain, letters, spelling); known.find(other) != no_id)
        return other;
    }
  }
  return std::string(word);
}

}  // namespace graft
