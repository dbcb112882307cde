// The one rule for what separates tokens, shared by every reader: runs of ASCII space, tab, carriage return,
// vertical tab and form feed. Every other character, the no-break space included, is part of a token.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "graft/core/vocabulary.hpp"

namespace graft {

/// Whether this byte separates tokens.
constexpr bool is_separator(char letter) { return letter == ' ' || (letter >= '\t' && letter <= '\r'); }

/// The text without separators at either end.
constexpr std::string_view trim(std::string_view text) {
  while (!text.empty() && is_separator(text.front())) text.remove_prefix(1);
  while (!text.empty() && is_separator(text.back())) text.remove_suffix(1);
  return text;
}

/// Removes the first token from `text` and returns it; empty when none is left.
constexpr std::string_view take_token(std::string_view& text) {
  while (!text.empty() && is_separator(text.front())) text.remove_prefix(1);
  std::size_t length = 0;
  while (length < text.size() && !is_separator(text[length])) ++length;
  const std::string_view token = text.substr(0, length);
  text.remove_prefix(length);
  return token;
}

/// Views into `text`.
inline std::vector<std::string_view> split_tokens(std::string_view text) {
  std::vector<std::string_view> tokens;
  for (auto token = take_token(text); !token.empty(); token = take_token(text)) tokens.push_back(token);
  return tokens;
}

/// The first token that a tokeniser would have split, such as "park." at the end or "dog,"; empty if there is
/// none.
template <TokenRange Tokens>
[[nodiscard]] std::string untokenised_word(const Tokens& tokens) {
  auto left = std::ranges::distance(tokens);
  for (const auto& one : tokens) {
    const std::string_view token = one;
    const std::string_view stem = token.substr(0, token.find_last_not_of(".,;:?!\")") + 1);
    const bool is_last = --left == 0;
    const auto is_letter = [](unsigned char byte) {
      return byte >= 0x80 || ((byte | 0x20U) >= 'a' && (byte | 0x20U) <= 'z');
    };
    // Abbreviations keep their stops, and escapes end in a semicolon.
    if (stem.size() > 1 && stem.size() < token.size() && is_letter(stem.back()) &&
        stem.find_first_of(".&(") == std::string_view::npos && (is_last || token.substr(stem.size()) != "."))
      return std::string(token);
    for (const std::string_view mark : {"¿", "¡", "。", "，", "、", "？"}) {
      if (token.size() > mark.size() + 2 && token.find(mark) != std::string_view::npos)
        return std::string(token);
    }
  }
  return "";
}

/// The tokens with a space between each two.
template <TokenRange Tokens>
std::string join_tokens(const Tokens& tokens) {
  std::string text;
  for (const auto& token : tokens) {
    if (!text.empty()) text += ' ';
    text += std::string_view(token);
  }
  return text;
}

}  // namespace graft
