// Tokens as sacreBLEU 2 sees them. Unlike graft's readers, it splits on all Unicode white space.
#pragma once

#include <array>
#include <concepts>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "graft/core/version.hpp"

namespace graft {

/// `v13a` splits off ASCII punctuation as NIST's mteval-v13a script does.
enum class Tokenizer { none, v13a };

namespace detail {

/// The bytes of the white space character that `text` starts with, or 0.
inline std::size_t leading_space(std::string_view text) {
  const auto byte = static_cast<unsigned char>(text.front());
  if (byte < 0xC2) return (byte >= 0x09 && byte <= 0x0D) || (byte >= 0x1C && byte <= 0x20) ? 1 : 0;
  const std::string_view three = text.substr(0, 3);
  if (three >= "\u2000" && three <= "\u200A") return 3;
  for (const std::string_view space :
       {"\xC2\x85", "\u00A0", "\u1680", "\u2028", "\u2029", "\u202F", "\u205F", "\u3000"}) {
    if (text.starts_with(space)) return space.size();
  }
  return 0;
}

inline std::string replace_each(std::string_view text, std::string_view from, std::string_view to) {
  std::string result;
  for (std::size_t at = text.find(from); at != std::string_view::npos; at = text.find(from)) {
    result.append(text.substr(0, at)).append(to);
    text.remove_prefix(at + from.size());
  }
  return result.append(text);
}

/// Puts a space between two letters that match, and one before or after them. As in a regular expression's
/// substitution, matches do not overlap.
template <std::predicate<char, char> Match>
std::string split_pairs(std::string_view text, Match match, bool space_before) {
  std::string result;
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (i + 1 == text.size() || !match(text[i], text[i + 1])) {
      result += text[i];
      continue;
    }
    if (space_before) result += ' ';
    result += {text[i], ' ', text[i + 1]};
    if (!space_before) result += ' ';
    ++i;
  }
  return result;
}

inline std::string space_out_13a(std::string_view line) {
  constexpr std::array<std::pair<std::string_view, std::string_view>, 6> rewrites{
      {{"<skipped>", ""}, {"-\n", ""}, {"&quot;", "\""}, {"&amp;", "&"}, {"&lt;", "<"}, {"&gt;", ">"}}};
  std::string plain(line);
  for (const auto& [from, to] : rewrites) plain = replace_each(plain, from, to);

  constexpr std::string_view always_split = "!\"#$%&()*+/:;<=>?@[\\]^_`{|}~";
  std::string text = " ";
  for (const char letter : plain) {
    if (always_split.find(letter) == std::string_view::npos) {
      text += letter;
    } else {
      text += {' ', letter, ' '};
    }
  }
  text += ' ';
  const auto digit = [](char letter) { return letter >= '0' && letter <= '9'; };
  const auto stop = [](char letter) { return letter == '.' || letter == ','; };
  text = split_pairs(text, [&](char left, char right) { return !digit(left) && stop(right); }, false);
  text = split_pairs(text, [&](char left, char right) { return stop(left) && !digit(right); }, true);
  return split_pairs(text, [&](char left, char right) { return digit(left) && right == '-'; }, false);
}

}  // namespace detail

/// The tokens that a metric compares.
inline std::vector<std::string> scoring_tokens(std::string_view line, Tokenizer tokenizer) {
  const std::string spaced = tokenizer == Tokenizer::v13a ? detail::space_out_13a(line) : std::string();
  if (tokenizer == Tokenizer::v13a) line = spaced;
  std::vector<std::string> tokens;
  while (!line.empty()) {
    std::size_t length = 0;
    while (length < line.size() && detail::leading_space(line.substr(length)) == 0) ++length;
    if (length > 0) tokens.emplace_back(line.substr(0, length));
    line.remove_prefix(length > 0 ? length : detail::leading_space(line));
  }
  return tokens;
}

}  // namespace graft
