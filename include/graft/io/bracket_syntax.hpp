// The pieces of bracketed text: its tokens, and a parser fed a line at a time.
#pragma once

#include <algorithm>
#include <cstddef>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "graft/core/tokens.hpp"
#include "graft/io/detail/leaf_parentheses.hpp"
#include "graft/tree/penn_escapes.hpp"
#include "graft/tree/phrase_tree.hpp"

namespace graft {

namespace detail {

/// Removes and returns a parenthesis or a run of other characters; empty when nothing is left.
constexpr std::string_view take_bracket_token(std::string_view& text) {
  while (!text.empty() && is_separator(text.front())) text.remove_prefix(1);
  std::size_t length = 0;
  while (length < text.size() && !is_separator(text[length]) && text[length] != '(' && text[length] != ')') {
    ++length;
  }
  const std::string_view token = text.substr(0, std::max<std::size_t>(length, 1));
  text.remove_prefix(token.size());
  return token;
}

/// Removes and returns the label after a "(", if there is one.
constexpr std::string_view take_label(std::string_view& text) {
  std::string_view rest = text;
  const std::string_view token = take_bracket_token(rest);
  if (token == "(" || token == ")") return {};
  text = rest;
  return token;
}

constexpr bool is_root_label(std::string_view label) {
  return label.empty() || label == root_label || label == "TOP" || label == "S1";
}

/// As "(ROOT" and "( (S" do, the first lines of pretty-printed trees.
constexpr bool only_opens_brackets(std::string_view text) {
  for (auto token = take_bracket_token(text); !token.empty(); token = take_bracket_token(text)) {
    if (token != "(") return false;
    take_label(text);
  }
  return true;
}

/// NP-SBJ-1 and NP=2 give NP; -LRB- stays.
constexpr std::string_view without_function_tags(std::string_view label) {
  return label.starts_with('-') ? label : label.substr(0, label.find_first_of("-=", 1));
}

class BracketParser {
 public:
  explicit BracketParser(bool strip_function_tags) : strip_function_tags_(strip_function_tags) {}

  std::size_t open_count() const { return open_.size(); }

  /// Whether the innermost bracket holds only its label so far.
  bool awaits_word() const { return !open_.empty() && !open_.back().is_phrase && word_.empty(); }
  const std::string& open_label() const { return open_.back().label; }

  void clear() {
    builder_.clear();
    open_.clear();
    word_.clear();
  }

  /// Consumes `text`, which starts with "(" if it is the tree's first, up to the end of the tree. Says
  /// whether that came. It has been through LeafParentheses. Throws LimitError.
  bool feed(std::string_view& text) {
    for (auto token = take_bracket_token(text); !token.empty(); token = take_bracket_token(text)) {
      if (token == "(") {
        open(take_label(text));
      } else if (token == ")") {
        close();
        if (open_.empty()) return true;
      } else {
        add_word(token);
      }
    }
    return false;
  }

  PhraseTree finish() { return builder_.finish(); }

 private:
  struct Bracket {
    std::string label;
    bool is_phrase = false;  // Unknown, and so not yet opened in the builder, until it holds two things.
  };

  void open(std::string_view label) {
    if (strip_function_tags_) label = without_function_tags(label);
    if (open_.empty() && is_root_label(label)) label = root_label;
    if (!open_.empty()) make_phrase();
    open_.push_back({show_parentheses(label.empty() ? "X" : label)});
  }

  void add_word(std::string_view token) {
    if (open_.back().label == "-NONE-") return;
    if (!word_.empty()) make_phrase();
    word_ = unescape_brackets(show_parentheses(token));
  }

  void make_phrase() {
    if (!std::exchange(open_.back().is_phrase, true)) builder_.open(open_.back().label);
    flush_word();
  }

  void flush_word() {
    if (!word_.empty()) builder_.leaf(open_.back().label, word_);
    word_.clear();
  }

  void close() {
    flush_word();
    if (open_.back().is_phrase) builder_.close();
    open_.pop_back();
  }

  bool strip_function_tags_;
  PhraseTreeBuilder builder_;
  std::vector<Bracket> open_;
  std::string word_;  // The innermost bracket's last word, not yet in the builder.
};

}  // namespace detail
}  // namespace graft
