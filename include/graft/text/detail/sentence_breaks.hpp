// What the tokens of a line show about its sentences and its style of case.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "graft/core/vocabulary.hpp"
#include "graft/text/detail/tag_pairs.hpp"

namespace graft::detail {

/// Whether the token has a letter or a digit that a reader sees, as a tag does not.
inline bool is_visible_word(std::string_view token) {
  return has_word_character(token) &&
         (token.find_first_of("<&\\") == std::string_view::npos || !is_markup(builtin_kind(token)));
}

inline bool is_mark_with(std::string_view token, UProperty property) {
  const std::string plain = plain_token(token);
  std::string_view rest = plain;
  const std::int32_t code = take_character(rest);
  return rest.empty() && code >= 0 && u_hasBinaryProperty(code, property) != 0;
}

/// The words on either side of a full stop, a question mark or the like. It may end only an abbreviation.
struct SentenceBreak {
  std::size_t last_word;
  std::size_t next_word;
};

/// A stop may end a sentence. A pause, such as a comma, shows that the sentence goes on.
enum class TokenRole : std::uint8_t { word, stop, pause, other };

inline TokenRole role_in_sentence(std::string_view token) {
  if (is_visible_word(token)) return TokenRole::word;
  if (is_mark_with(token, UCHAR_S_TERM)) return TokenRole::stop;
  return is_mark_with(token, UCHAR_TERMINAL_PUNCTUATION) ? TokenRole::pause : TokenRole::other;
}

inline std::vector<TokenRole> roles_in_sentence(std::span<const std::string> tokens) {
  std::vector<TokenRole> roles(tokens.size());
  std::ranges::transform(tokens, roles.begin(), role_in_sentence);
  return roles;
}

inline std::vector<SentenceBreak> sentence_breaks(std::span<const TokenRole> roles) {
  std::vector<SentenceBreak> breaks;
  std::size_t last_word = no_position;
  bool has_stop = false;
  for (std::size_t at = 0; at < roles.size(); ++at) {
    if (roles[at] != TokenRole::word) {
      // After "Why?", he asked, the sentence goes on.
      has_stop = roles[at] == TokenRole::stop || (has_stop && roles[at] != TokenRole::pause);
      continue;
    }
    if (has_stop && last_word != no_position) breaks.push_back({last_word, at});
    last_word = at;
    has_stop = false;
  }
  return breaks;
}

/// Returns for each token whether it is the first word of the line or follows a break.
inline std::vector<bool> sentence_starts(std::span<const TokenRole> roles) {
  std::vector<bool> starts(roles.size());
  const auto first = std::ranges::find(roles, TokenRole::word);
  if (first != roles.end()) starts[first - roles.begin()] = true;
  for (const SentenceBreak& one : sentence_breaks(roles)) starts[one.next_word] = true;
  return starts;
}

/// Whether the tokens have several letters, and only capitals. Those of protected things do not count.
template <TokenRange Tokens>
bool is_in_capitals(const Tokens& tokens) {
  std::size_t capitals = 0;
  for (const std::string_view token : tokens) {
    if (builtin_kind(token) != ThingKind::ordinary) continue;
    for (std::string_view rest = token; !rest.empty();) {
      const std::int32_t code = take_character(rest);
      // German often keeps its sharp s among capitals.
      if (!is_in_categories(code, U_GC_L_MASK) || is_apostrophe(code) || code == U'ß') continue;
      if (u_isupper(code) == 0) return false;
      ++capitals;
    }
  }
  return capitals > 1;
}

}  // namespace graft::detail
