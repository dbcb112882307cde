// Tokens as sacreBLEU 2 sees them. Unlike graft's readers, it splits on all Unicode white space.
#pragma once

#include <algorithm>
#include <array>
#include <concepts>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "graft/core/letter_case.hpp"
#include "graft/core/tokens.hpp"

namespace graft {

/// `v13a` splits off ASCII punctuation as NIST's mteval-v13a script does. `characters` makes a token of each
/// character. `zh` does that for Chinese ones, and splits the rest as `v13a` does.
enum class Tokenizer { none, v13a, characters, zh };

/// Returns sacreBLEU's names for the tokenizers, in their order.
[[nodiscard]] inline std::vector<std::string> tokenizer_names() { return {"none", "13a", "char", "zh"}; }
[[nodiscard]] inline std::string tokenizer_name(Tokenizer tokenizer) {
  return tokenizer_names()[static_cast<std::size_t>(tokenizer)];
}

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

inline std::string_view trim_unicode_space(std::string_view text) {
  while (!text.empty() && leading_space(text) > 0) text.remove_prefix(leading_space(text));
  std::size_t end = 0;
  for (std::size_t at = 0; at < text.size();) {
    const std::size_t space = leading_space(text.substr(at));
    at += std::max<std::size_t>(space, 1);
    if (space == 0) end = at;
  }
  return text.substr(0, end);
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

inline std::string without_13a_markup(std::string_view line) {
  constexpr std::array<std::pair<std::string_view, std::string_view>, 6> rewrites{
      {{"<skipped>", ""}, {"-\n", ""}, {"&quot;", "\""}, {"&amp;", "&"}, {"&lt;", "<"}, {"&gt;", ">"}}};
  std::string plain(line);
  for (const auto& [from, to] : rewrites) plain = replace_each(plain, from, to);
  return plain;
}

/// sacreBLEU's ranges. One is meant for rare ideographs, but takes in general punctuation and symbols.
inline bool counts_as_chinese(std::int32_t code) {
  constexpr std::array<std::pair<std::int32_t, std::int32_t>, 13> ranges{{{0x2001, 0x2A6D},
                                                                          {0x2E80, 0x2FDF},
                                                                          {0x2FF0, 0x303F},
                                                                          {0x3100, 0x312F},
                                                                          {0x31A0, 0x31EF},
                                                                          {0x3200, 0x4DB5},
                                                                          {0x4E00, 0x9FBB},
                                                                          {0xF900, 0xFA2D},
                                                                          {0xFA30, 0xFA6A},
                                                                          {0xFA70, 0xFAD9},
                                                                          {0xFE10, 0xFE1F},
                                                                          {0xFE30, 0xFE4F},
                                                                          {0xFF00, 0xFFEF}}};
  return std::ranges::any_of(ranges,
                             [&](const auto& range) { return code >= range.first && code <= range.second; });
}

/// Thai and Lao, Myanmar, Khmer, the kana, and Chinese characters.
inline bool is_of_unspaced_script(std::int32_t code) {
  constexpr std::array<std::pair<std::int32_t, std::int32_t>, 5> ranges{
      {{0x0E00, 0x0EFF}, {0x1000, 0x109F}, {0x1780, 0x17FF}, {0x3040, 0x30FF}, {0x3400, 0x9FFF}}};
  return std::ranges::any_of(ranges, [&](auto range) { return code >= range.first && code <= range.second; });
}

inline std::string space_out_characters(std::string_view line, bool only_chinese) {
  std::string text;
  while (!line.empty()) {
    const std::string_view before = line;
    const std::int32_t code = take_character(line);
    const char* space = !only_chinese || counts_as_chinese(code) ? " " : "";
    text.append(space).append(before.substr(0, before.size() - line.size())).append(space);
  }
  return text;
}

inline std::string space_out_punctuation(std::string_view plain) {
  constexpr std::string_view always_split = "!\"#$%&()*+/:;<=>?@[\\]^_`{|}~";
  std::string text;
  for (const char letter : plain) {
    if (always_split.find(letter) == std::string_view::npos) {
      text += letter;
    } else {
      text += {' ', letter, ' '};
    }
  }
  const auto digit = [](char letter) { return letter >= '0' && letter <= '9'; };
  const auto stop = [](char letter) { return letter == '.' || letter == ','; };
  text = split_pairs(text, [&](char left, char right) { return !digit(left) && stop(right); }, false);
  text = split_pairs(text, [&](char left, char right) { return stop(left) && !digit(right); }, true);
  return split_pairs(text, [&](char left, char right) { return digit(left) && right == '-'; }, false);
}

}  // namespace detail

/// The tokens that a metric compares.
inline std::vector<std::string> scoring_tokens(std::string_view line, Tokenizer tokenizer) {
  std::string spaced;
  if (tokenizer == Tokenizer::v13a)
    spaced = detail::space_out_punctuation(' ' + detail::without_13a_markup(line) + ' ');
  if (tokenizer == Tokenizer::characters) spaced = detail::space_out_characters(line, false);
  if (tokenizer == Tokenizer::zh)
    spaced =
        detail::space_out_punctuation(detail::space_out_characters(detail::trim_unicode_space(line), true));
  if (tokenizer != Tokenizer::none) line = spaced;
  std::vector<std::string> tokens;
  while (!line.empty()) {
    std::size_t length = 0;
    while (length < line.size() && detail::leading_space(line.substr(length)) == 0) ++length;
    if (length > 0) tokens.emplace_back(line.substr(0, length));
    line.remove_prefix(length > 0 ? length : detail::leading_space(line));
  }
  return tokens;
}

/// Returns the tokenizer by which a model of raw text is tuned on these references: `characters` if most of
/// theirs are of a script without spaces, such as Japanese, and otherwise `none`. Such output is judged by
/// its characters, among which a copied foreign word is many errors and not one.
[[nodiscard]] inline Tokenizer tokenizer_for_raw_text(std::span<const std::string> references) {
  std::ptrdiff_t lead = 0;
  for (std::string_view line : references) {
    while (!line.empty()) {
      const std::int32_t code = detail::take_character(line);
      if (code != ' ') lead += detail::is_of_unspaced_script(code) ? 1 : -1;
    }
  }
  return lead > 0 ? Tokenizer::characters : Tokenizer::none;
}

}  // namespace graft
