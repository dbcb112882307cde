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
