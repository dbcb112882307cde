// Cuts tokens into the pieces that have a case of their own. Shin-Buddhism is two words and a hyphen, and
// DE10 is a word and a number, so a new compound is cased by what is known of its parts.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "graft/core/vocabulary.hpp"
#include "graft/learn/word_context.hpp"
#include "graft/text/detail/case_pattern.hpp"
#include "graft/text/detail/sentence_breaks.hpp"

namespace graft::detail {

/// Removes the run of letters, or of other characters, that `text` starts with, and returns it.
inline std::string_view take_piece(std::string_view& text) {
  const bool of_letters = is_letter(first_character(text));
  std::string_view rest = text;
  for (std::string_view after = rest; !rest.empty(); rest = after) {
    if (is_letter(take_character(after)) != of_letters) break;
  }
  const std::size_t length = text.size() - rest.size();
  return std::exchange(text, rest).substr(0, length);
}

/// What a mark does to a bracket or a quotation. A straight quotation mark may do either.
enum class Enclosing : std::uint8_t { no, opens, closes, either };

inline Enclosing enclosing_of(std::string_view token) {
  if (token == "\"") return Enclosing::either;
  if (is_in_categories(first_character(token), U_GC_PS_MASK | U_GC_PI_MASK)) return Enclosing::opens;
  return is_in_categories(first_character(token), U_GC_PE_MASK | U_GC_PF_MASK) ? Enclosing::closes
                                                                               : Enclosing::no;
}

/// All its hashes are of lower-case text.
struct WordPiece {
  /// Numbers that differ only in their digits have one hash.
  std::uint64_t word = 0;
  /// The whole token, and the piece's place in it.
  std::uint64_t token = 0;
  /// The first three and the first four characters, and the last two, three and four.
  std::uint32_t prefix3 = 0, prefix4 = 0, suffix2 = 0, suffix3 = 0, suffix4 = 0;
  std::uint8_t length = 0;
  CasePattern pattern = CasePattern::lower;
  Enclosing enclosing = Enclosing::no;
  bool has_case = false;
  /// Whether its token has a piece before it, and one after it.
  bool is_inner = false, is_continued = false;
};

/// The pieces of each token of a vocabulary.
class WordPieces {
 public:
  WordPieces(const Vocabulary& forms, const Language& language) {
    std::vector<WordPiece> pieces;
    for (WordId id = 0; id < forms.size(); ++id, pieces.clear()) {
      const std::string form = plain_target_token(forms.spell(id));
      roles_.push_back(role_in_sentence(form));
      const std::uint64_t token = hash_text(language.lower(form));
      const bool is_whole = roles_.back() != TokenRole::word || builtin_kind(form) == ThingKind::placeholder;
      if (is_whole) pieces.push_back({.word = token, .enclosing = enclosing_of(form)});
      for (std::string_view rest = form; !is_whole && !rest.empty();) {
        WordPiece piece = described(take_piece(rest), language);
        piece.token = hash_values(token, pieces.size());
        piece.is_inner = !pieces.empty();
        piece.is_continued = !rest.empty();
        pieces.push_back(piece);
      }
      pieces_.push_back(pieces);
    }
  }

  /// They are those that take_piece() gives, except that a placeholder, a tag or a mark is one piece.
  std::span<const WordPiece> operator[](WordId form) const { return pieces_[form]; }
  void prefetch(WordId form) const { detail::prefetch(pieces_[form].data()); }
  std::vector<TokenRole> roles(std::span<const WordId> line) const {
    std::vector<TokenRole> roles(line.size());
    std::ranges::transform(line, roles.begin(), [&](WordId form) { return roles_[form]; });
    return roles;
  }

 private:
  static WordPiece described(std::string_view form, const Language& language) {
    constexpr std::size_t long_word = 12;
    const std::string word = language.lower(form);
    std::vector<std::int32_t> codes;
    WordPiece piece;
    for (std::string_view rest = word; !rest.empty();) {
      const std::int32_t code = take_character(rest);
      piece.has_case = piece.has_case || is_in_categories(code, U_GC_LL_MASK);
      codes.push_back(is_digit(code) ? '0' : code);
    }
    const auto hash_of = [&](std::size_t count, bool is_suffix) {
      count = std::min(count, codes.size());
      return hash_bytes(codes.data() + (is_suffix ? codes.size() - count : 0), count * sizeof codes[0]);
    };
    piece.word = hash_of(codes.size(), false);
    if (!piece.has_case) return piece;
    piece.prefix3 = static_cast<std::uint32_t>(hash_of(3, false));
    piece.prefix4 = static_cast<std::uint32_t>(hash_of(4, false));
    piece.suffix2 = static_cast<std::uint32_t>(hash_of(2, true));
    piece.suffix3 = static_cast<std::uint32_t>(hash_of(3, true));
    piece.suffix4 = static_cast<std::uint32_t>(hash_of(4, true));
    piece.length = static_cast<std::uint8_t>(std::min(codes.size(), long_word));
    piece.pattern = case_pattern_of(form, word, language);
    return piece;
  }

  RaggedArray<WordPiece> pieces_;
  PagedVector<TokenRole> roles_;
};

}  // namespace graft::detail
