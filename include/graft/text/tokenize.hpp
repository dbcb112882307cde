// Splits text as people write it into tokens, by ICU's word boundaries, which use dictionaries for Chinese,
// Japanese and Thai. It is the same for every language, needs no model, and takes linear time.
//
// Law: the tokens end to end are the text without its white space, except that a space inside a token, as in
// a tag with attributes, becomes ␣ (U+2423). written_text() turns it back.
//
// Tags, entities, placeholders, addresses, paths, dates, numbers with their sign, identifiers such as
// os.path, and words joined by - or / stay whole. A word is split at an apostrophe: after it before a vowel,
// as in l' homme, and otherwise before it, as in dog 's. Curly apostrophes and Unicode's hyphens count as the
// ASCII ones, and soft hyphens and direction marks never cause a split.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "graft/core/tokens.hpp"
#include "graft/text/detail/custom_pattern.hpp"
#include "graft/text/detail/first_tokenizer.hpp"
#include "graft/text/detail/thing_scanner.hpp"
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

/// The kinds of space that a Spacing tells apart. Any other white space counts as a plain space.
inline constexpr std::array<std::string_view, 6> distinct_spaces{"",       " ",      "\u00A0",
                                                                 "\u2009", "\u202F", "\u3000"};

/// Returns the index in distinct_spaces of the kind that this white space counts as.
inline std::uint8_t space_number(std::string_view space) {
  const auto number = std::ranges::find(distinct_spaces, space) - distinct_spaces.begin();
  return number == std::ssize(distinct_spaces) ? 1 : static_cast<std::uint8_t>(number);
}

/// Removes the run of white space, or of other characters, that `text` starts with, and returns it.
inline std::string_view take_run(std::string_view& text, bool of_space) {
  std::string_view rest = text;
  for (std::string_view after = rest; !rest.empty(); rest = after) {
    if (is_white_space(take_character(after)) != of_space) break;
  }
  const std::size_t length = text.size() - rest.size();
  return std::exchange(text, rest).substr(0, length);
}

}  // namespace detail

/// The rules of tokenising that one model uses: a version of graft's own, and a pattern of the user's.
class TextTokenizer {
 public:
  static constexpr std::uint32_t newest_version = 2;

  TextTokenizer() = default;
  /// What matches the ECMAScript regular expression `pattern` stays whole too. Throws UsageError if it is not
  /// valid.
  explicit TextTokenizer(std::string pattern) : pattern_(std::move(pattern)) { compile(); }
  /// Version 1 keeps only numbers, addresses and identifiers whole, and tells look-alikes apart.
  [[nodiscard]] static TextTokenizer first_version() {
    TextTokenizer tokenizer;
    tokenizer.version_ = 1;
    return tokenizer;
  }

  [[nodiscard]] std::uint32_t version() const { return version_; }
  [[nodiscard]] const std::string& pattern() const { return pattern_; }

  /// A run of ASCII white space counts as one plain space.
  [[nodiscard]] std::vector<SpacedToken> operator()(std::string_view text) const {
    if (version_ == 1) return first_version_tokens(text);
    std::vector<std::size_t> offsets;
    const std::string plain = detail::plain_text(text, &offsets);
    std::vector<SpacedToken> tokens;
    std::size_t done = 0;
    for (const std::string_view token : split(plain)) {
      const std::size_t first = token.data() - plain.data();
      const std::size_t end = offsets[first + token.size()];
      tokens.push_back(
          cut(text.substr(done, offsets[first] - done), text.substr(offsets[first], end - offsets[first])));
      done = end;
    }
    if (const std::string unseen = cut(text.substr(done), "").text; !unseen.empty())
      (tokens.empty() ? tokens.emplace_back() : tokens.back()).text += unseen;
    if (!tokens.empty()) tokens.front().space_before.clear();
    return tokens;
  }

  /// Whether the token is a thing that a translation has to carry over as it stands.
  [[nodiscard]] bool protects(std::string_view token) const {
    return kind_of(token) != detail::ThingKind::ordinary;
  }

  /// Returns the token with one spelling for characters that look alike, and without invisible ones. A
  /// quotation mark of the target side keeps its shape.
  [[nodiscard]] std::string plain_source(std::string_view token) const {
    return version_ == 1 ? std::string(token) : detail::plain_token(token);
  }
  [[nodiscard]] std::string plain_target(std::string_view token) const {
    return version_ == 1 ? std::string(token) : detail::plain_target_token(token);
  }

  template <Archive A>
  void serialize(A& archive) {
    archive(version_, pattern_);
    archive.require(version_ >= 1 && version_ <= newest_version, "its tokeniser is unknown");
    if constexpr (A::reading) {
      try {
        compile();
      } catch (const UsageError& error) {
        archive.require(false, error.what());
      }
    }
  }

 private:
  friend class RawText;

  void compile() {
    custom_ =
        pattern_.empty() ? nullptr : std::make_shared<detail::CustomPattern>(detail::plain_text(pattern_));
  }

  detail::ThingKind kind_of(std::string_view token) const {
    if (version_ == 1) return detail::ThingKind::ordinary;
    const detail::ThingKind kind = detail::builtin_kind(token);
    const bool is_custom = custom_ && (kind == detail::ThingKind::ordinary || detail::is_numeric(kind)) &&
                           custom_->matches(detail::with_inner_spaces_restored(detail::plain_token(token)));
    return is_custom ? detail::ThingKind::custom : kind;
  }

  static std::vector<SpacedToken> first_version_tokens(std::string_view text) {
    std::vector<SpacedToken> tokens;
    while (true) {
      const std::string_view space = detail::take_run(text, true);
      std::vector<std::string_view> found;
      detail::add_first_version_tokens(detail::take_run(text, false), found);
      if (found.empty()) return tokens;
      const std::size_t first = tokens.size();
      for (const std::string_view token : found) tokens.push_back({std::string(token), ""});
      if (first > 0) tokens[first].space_before = detail::distinct_spaces[detail::space_number(space)];
    }
  }

  /// Makes a token of its characters and the gap before them. Invisible characters in the gap join the token.
  static SpacedToken cut(std::string_view gap, std::string_view characters) {
    SpacedToken token{"", ""};
    while (!gap.empty()) {
      const std::string_view space = detail::take_run(gap, true);
      if (!space.empty()) token.space_before = std::ranges::all_of(space, is_separator) ? " " : space;
      token.text += detail::take_run(gap, false);
    }
    for (const char letter : characters)
      token.text += is_separator(letter) ? detail::inner_space : std::string_view(&letter, 1);
    return token;
  }

  /// Where a match of the user's pattern and one of graft's things overlap, the first wins, or else the
  /// longer.
  std::vector<std::string_view> split(std::string_view plain) const {
    const detail::ThingScanner scanner(plain);
    const auto matches = custom_ ? custom_->find_all(plain) : std::vector<std::string_view>();
    auto match = matches.begin();
    std::vector<std::string_view> tokens;
    std::size_t done = 0;
    for (std::string_view rest = plain; !rest.empty();) {
      const std::size_t at = plain.size() - rest.size();
      while (match != matches.end() && match->data() < rest.data()) ++match;
      const bool is_matched = match != matches.end() && match->data() == rest.data();
      const std::size_t end = std::max(scanner.thing_at(at).end, is_matched ? at + match->size() : 0);
      if (end == 0) {
        detail::take_character(rest);
        continue;
      }
      add_words(plain.substr(done, at - done), tokens);
      join_elision(rest, tokens);
      add_thing(plain.substr(at, end - at), tokens);
      rest = plain.substr(done = end);
    }
    add_words(plain.substr(done), tokens);
    return tokens;
  }

  /// The article of l'{name} is the same token as that of l'homme. `rest` starts with a thing.
  static void join_elision(std::string_view rest, std::vector<std::string_view>& tokens) {
    if (tokens.size() < 2 || tokens.back() != "'" || rest.starts_with("</") ||
        detail::is_among(rest[0], "&.\\"))
      return;
    std::string_view& word = tokens[tokens.size() - 2];
    if (word.size() > detail::longest_elision || !std::ranges::all_of(word, detail::is_ascii_letter) ||
        word.data() + word.size() + 1 != rest.data())
      return;
    word = {word.data(), word.size() + 1};
    tokens.pop_back();
  }

  /// A thing that holds the sign for a space could not be told from one that holds a space.
  static void add_thing(std::string_view thing, std::vector<std::string_view>& tokens) {
    if (thing.find(detail::inner_space) != std::string_view::npos) return add_words(thing, tokens);
    tokens.push_back(thing);
  }

  static void add_words(std::string_view text, std::vector<std::string_view>& tokens) {
    // The ending of {name}'s is the same token as that of dog's.
    if (!tokens.empty() && text.starts_with('\'') &&
        detail::is_ascii_letter(detail::first_character(text.substr(1)))) {
      std::string_view rest = text.substr(1);
      while (detail::is_name_character(detail::first_character(rest))) detail::take_character(rest);
      tokens.push_back(text.substr(0, text.size() - rest.size()));
      text = rest;
    }
    for (detail::take_run(text, true); !text.empty(); detail::take_run(text, true))
      detail::add_tokens(detail::icu_words_in_linear_time(detail::take_run(text, false)), tokens);
  }

  std::uint32_t version_ = newest_version;
  std::string pattern_;
  std::shared_ptr<const detail::CustomPattern> custom_;
};

/// Splits by the newest rules, with no pattern. The tokens of a stored model are those of RawText.
[[nodiscard]] inline std::vector<SpacedToken> tokenize(std::string_view text) {
  return TextTokenizer()(text);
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
    text.append(text.empty() ? "" : token.space_before)
        .append(detail::with_inner_spaces_restored(token.text));
  return text;
}

}  // namespace graft
