// Splits text as people write it into tokens, by ICU's word boundaries, which use dictionaries for Chinese,
// Japanese and Thai. It is the same for every language, and needs no model.
//
// Law: the tokens end to end are the text without its white space.
//
// Numbers, addresses, identifiers such as os.path, and words joined by - or / stay whole. A word is split at
// an apostrophe: after it before a vowel, as in l' homme, and otherwise before it, as in dog 's.
#pragma once

#include <unicode/brkiter.h>
#include <unicode/utext.h>

#include <algorithm>
#include <memory>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "graft/text/language.hpp"

namespace graft {

/// A token, and the white space that stood before it.
struct SpacedToken {
  std::string text;
  std::string space_before = " ";

  bool operator==(const SpacedToken&) const = default;
  template <Archive A>
  void serialize(A& archive) {
    archive(text, space_before);
  }
};

namespace detail {

/// Splits one run of characters without white space.
class ChunkSplitter {
 public:
  explicit ChunkSplitter(std::vector<SpacedToken>& tokens) : tokens_(tokens) {}

  void split(std::string_view chunk) {
    while (!chunk.empty()) {
      const std::string_view address = find_address(chunk);
      const std::size_t before = address.empty() ? chunk.size() : address.data() - chunk.data();
      if (before > 0) split_words(chunk.substr(0, before));
      if (!address.empty()) add(address);
      chunk.remove_prefix(before + address.size());
    }
  }

 private:
  static bool is_plain(char letter) {
    return (letter >= 'a' && letter <= 'z') || (letter >= 'A' && letter <= 'Z') ||
           (letter >= '0' && letter <= '9');
  }

  /// The first URL or e-mail address.
  static std::string_view find_address(std::string_view chunk) {
    const std::size_t url = std::min(chunk.find("://"), chunk.find("www."));
    const std::size_t mark = std::min(url, chunk.find('@'));
    if (mark == std::string_view::npos) return {};
    const auto is_among = [](char letter, std::string_view others) {
      return is_plain(letter) || others.find(letter) != std::string_view::npos;
    };
    std::size_t start = mark;
    while (start > 0 && is_among(chunk[start - 1], mark == url ? "+" : "._%+-")) --start;
    if (start > 0 && is_word_character(last_character(chunk.substr(0, start)))) return {};
    std::size_t end = mark;
    std::size_t depth = 0;
    for (std::string_view rest = chunk.substr(mark + 1); !rest.empty();) {
      const char letter = rest.front();
      const bool is_word = is_word_character(take_character(rest));
      if (!is_word && !is_among(letter, mark == url ? "-._~:/?#@!$&*+,;=%()" : ".-")) break;
      if (letter == ')' && depth-- == 0) break;
      depth += letter == '(' ? 1 : 0;
      if (is_word || letter == '/' || letter == ')' || letter == '=') end = chunk.size() - rest.size();
    }
    const bool has_start = start < mark || chunk[mark] == 'w';
    return has_start && end > mark + 3 ? chunk.substr(start, end - start) : std::string_view();
  }

  static std::vector<std::string_view> icu_words(std::string_view text) {
    if (std::ranges::all_of(text, is_plain)) return {text};
    UErrorCode status = U_ZERO_ERROR;
    thread_local const std::unique_ptr<icu::BreakIterator> breaks(
        icu::BreakIterator::createWordInstance(icu::Locale::getRoot(), status));
    if (!breaks) throw Error("ICU has no rules for word boundaries");
    const icu::LocalUTextPointer view(
        utext_openUTF8(nullptr, std::to_address(text.begin()), std::ssize(text), &status));
    breaks->setText(view.getAlias(), status);
    require_icu(status);
    std::vector<std::string_view> words;
    for (std::int32_t start = breaks->first(), end = 0; (end = breaks->next()) != icu::BreakIterator::DONE;
         start = end)
      words.push_back(text.substr(start, end - start));
    return words;
  }

  void split_words(std::string_view text) {
    const std::vector<std::string_view> words = icu_words(text);
    const auto starts_word = [&](std::size_t i) {
      return i < words.size() && is_word_character(first_character(words[i]));
    };
    const auto is_mark = [&](std::size_t i, std::string_view marks) {
      return i < words.size() && words[i].size() == 1 && marks.find(words[i][0]) != std::string_view::npos;
    };
    for (std::size_t first = 0, last = 0; first < words.size(); first = ++last) {
      while (is_mark(last, ".-=*+<>:/") && last + 1 < words.size() && words[last + 1] == words[first]) ++last;
      // An option such as --help, or a negative number.
      if (first == 0 && words[0] == "-" && starts_word(last + 1) &&
          (last == 1 || is_digit(first_character(words[1]))))
        ++last;
      while (
          is_word_character(last_character(words[last])) && starts_word(last + 2) &&
          (is_mark(last + 1, "-/.@&") || (is_mark(last + 1, ":") && is_digit(last_character(words[last])) &&
                                          is_digit(first_character(words[last + 2])))))
        last += 2;
      split_at_apostrophes({words[first].begin(), words[last].end()});
    }
  }

  void split_at_apostrophes(std::string_view word) {
    constexpr std::size_t longest_elision = 6;
    constexpr std::string_view curly = "’";
    for (std::size_t at = 1;
         (at = std::min(word.find('\'', at), word.find(curly, at))) != std::string_view::npos; ++at) {
      const std::size_t after = at + (word[at] == '\'' ? 1 : curly.size());
      if (!is_letter(last_character(word.substr(0, at))) || !is_letter(first_character(word.substr(after))))
        continue;
      const std::size_t cut = at <= longest_elision && starts_with_vowel(word.substr(after)) ? after : at;
      add(word.substr(0, cut));
      word.remove_prefix(cut);
      at = 0;
    }
    add(word);
  }

  static bool starts_with_vowel(std::string_view text) {
    std::string first;
    append_utf8(first, lower_code(first_character(text)));
    return text == "y" ||
           std::string_view("aeiouhàáâäæèéêëìíîïòóôöœùúûü").find(first) != std::string_view::npos;
  }

  void add(std::string_view token) { tokens_.push_back({std::string(token), ""}); }

  std::vector<SpacedToken>& tokens_;
};

}  // namespace detail

/// Any run of white space but one of the wider or unbreakable spaces counts as a plain space.
[[nodiscard]] inline std::vector<SpacedToken> tokenize(std::string_view text) {
  std::vector<SpacedToken> tokens;
  const auto take_run = [&](bool of_space) {
    std::string_view rest = text;
    for (std::string_view after = rest; !rest.empty(); rest = after) {
      const std::int32_t code = detail::take_character(after);
      if ((code >= 0 && u_isUWhiteSpace(code) != 0) != of_space) break;
    }
    const std::size_t length = text.size() - rest.size();
    return std::exchange(text, rest).substr(0, length);
  };
  while (true) {
    const std::string_view space = take_run(true);
    const std::size_t first = tokens.size();
    detail::ChunkSplitter(tokens).split(take_run(false));
    if (tokens.size() == first) return tokens;
    const bool is_special = space == "\u00A0" || space == "\u202F" || space == "\u2009" || space == "\u3000";
    if (first > 0) tokens[first].space_before = is_special ? space : " ";
  }
}

/// Without their spaces.
[[nodiscard]] inline std::vector<std::string> texts_of(const std::vector<SpacedToken>& tokens) {
  std::vector<std::string> texts(tokens.size());
  std::ranges::transform(tokens, texts.begin(), &SpacedToken::text);
  return texts;
}

/// With their spaces, but for that before the first.
[[nodiscard]] inline std::string written_text(const std::vector<SpacedToken>& tokens) {
  std::string text;
  for (const SpacedToken& token : tokens)
    text.append(text.empty() ? "" : token.space_before).append(token.text);
  return text;
}

}  // namespace graft
