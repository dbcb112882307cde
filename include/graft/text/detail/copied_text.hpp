// Gives the copied tokens of a translation the case and the spacing that they had in the source.
#pragma once

#include <algorithm>
#include <cstddef>
#include <span>
#include <string>
#include <vector>

#include "graft/text/detail/copies.hpp"
#include "graft/text/detail/sentence_breaks.hpp"
#include "graft/text/spacing.hpp"

namespace graft::detail {

class CopiedText {
 public:
  /// The arguments must outlive the object. `spaces` is empty if the source's spacing is not known.
  CopiedText(std::span<const TracedWord> words, const SourceThings& source,
             std::span<const std::string> forms, std::span<const std::string> spaces)
      : words_(words), source_(source), forms_(forms), spaces_(spaces) {}

  /// A word that both languages have is cased by the model, unless it is copied with a neighbour or
  /// starts a sentence on both sides.
  void keep_case(std::span<std::string> cased, const Language& target_language) const {
    const std::vector<bool> source_starts = sentence_starts(roles_in_sentence(forms_));
    const std::vector<bool> starts = sentence_starts(roles_in_sentence(cased));
    for (std::size_t first = 0, end = 0; first < words_.size(); first = end) {
      for (end = first + 1; end < words_.size() && continues_run(end);) ++end;
      if (words_[first].origin == no_position) continue;
      const auto run = cased.subspan(first, end - first);
      const bool has_company = std::ranges::count_if(run, is_visible_word) > 1;
      for (std::size_t at = first; at < end; ++at) {
        const std::size_t origin = words_[at].origin;
        const std::string plain = plain_token(forms_[origin]);
        const bool is_attached = (at > first && is_joined(origin)) || (at + 1 < end && is_joined(origin + 1));
        // German capitalises a noun that English does not, so only a part of a compound stays in lower case.
        const bool follows_run = (has_company || starts[at]) && starts[at] == source_starts[origin] &&
                                 target_language.lower(plain) == words_[at].word &&
                                 (plain != words_[at].word || is_attached || starts[at]);
        if (follows_run || source_.kinds[origin] != ThingKind::ordinary || !has_word_character(plain))
          cased[at] = forms_[origin];
      }
    }
  }

  /// The tokens have the spaces that `spacing` chose.
  void keep_spacing(std::span<SpacedToken> tokens, const Spacing& spacing) const {
    if (spaces_.empty()) return;
    bool is_whole_copy = words_.size() == source_.size();
    for (std::size_t at = 0; at < words_.size(); ++at)
      is_whole_copy = is_whole_copy && words_[at].origin == at;
    for (std::size_t at = 1; at < tokens.size(); ++at) {
      const std::size_t left = words_[at - 1].origin;
      const std::size_t right = words_[at].origin;
      if (continues_run(at)) {
        if (is_whole_copy || !is_typography(right, spacing)) tokens[at].space_before = spaces_[right];
      } else if (is_markup_at(left) && !source_.closes_pair(left) && left + 1 < source_.size()) {
        tokens[at].space_before = spaces_[left + 1];
      } else if (is_markup_at(right) && !source_.opens_pair(right) && right > 0) {
        tokens[at].space_before = spaces_[right];
      } else if (is_mark_beside_word(at - 1, at) &&
                 !spacing.knows_space_after(plain_target_token(forms_[left]))) {
        // The model could only guess at a mark that it never saw in this position.
        tokens[at].space_before = left + 1 < source_.size() ? spaces_[left + 1] : " ";
      } else if (is_mark_beside_word(at, at - 1) &&
                 !spacing.knows_space_before(plain_target_token(forms_[right]))) {
        tokens[at].space_before = right > 0 ? spaces_[right] : " ";
      }
    }
  }

 private:
  bool continues_run(std::size_t at) const {
    return words_[at - 1].origin != no_position && words_[at].origin == words_[at - 1].origin + 1;
  }
  bool is_joined(std::size_t origin) const { return !spaces_.empty() && spaces_[origin].empty(); }
  bool is_markup_at(std::size_t origin) const {
    return origin != no_position && is_markup(source_.kinds[origin]);
  }

  bool is_mark_beside_word(std::size_t mark, std::size_t word) const {
    return words_[mark].origin != no_position && !has_word_character(words_[mark].word) &&
           has_word_character(words_[word].word);
  }

  /// Whether the space before a mark is a rule of one of the languages, as before a French question mark,
  /// and no part of what is copied.
  bool is_typography(std::size_t mark, const Spacing& spacing) const {
    if (forms_[mark] != "%" && !is_mark_with(forms_[mark], UCHAR_TERMINAL_PUNCTUATION)) return false;
    const bool is_last = mark + 1 == source_.size();
    if (!is_joined(mark)) return is_last || spaces_[mark] != " ";
    return (is_last || !is_joined(mark + 1) || !is_visible_word(forms_[mark + 1])) &&
           spacing.usually_spaces(plain_token(forms_[mark]));
  }

  std::span<const TracedWord> words_;
  const SourceThings& source_;
  std::span<const std::string> forms_;
  std::span<const std::string> spaces_;
};

}  // namespace graft::detail
