// The habits of a target text that hold for all its words: capitals after a full stop, and the apostrophe.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <map>
#include <span>
#include <string>
#include <vector>

#include "graft/text/detail/numbered_text.hpp"
#include "graft/text/detail/sentence_breaks.hpp"

namespace graft::detail {

class CaseCustoms {
 public:
  CaseCustoms() = default;
  /// It learns from the pairs that have these numbers.
  CaseCustoms(const NumberedText& source, const NumberedText& target, std::span<const std::size_t> pairs,
              const Language& language) {
    learn_capitals(source, target, pairs, language);
    learn_apostrophe(target);
  }

  /// Returns for each word whether it starts a sentence after the line's first. Where the source has as many
  /// breaks, it shows which of them end a sentence.
  std::vector<bool> later_starts(std::span<const std::string> words,
                                 std::span<const std::string> source) const {
    std::vector<bool> starts(words.size());
    if (capitalises_sentences_ == 0) return starts;
    std::vector<bool> source_ends;
    for (const auto one : sentence_breaks(roles_in_sentence(source)))
      source_ends.push_back(!starts_small(source[one.next_word]));
    const bool allows_any = source_ends.empty() || std::ranges::count(source_ends, true) > 0;
    const std::vector<SentenceBreak> breaks = sentence_breaks(roles_in_sentence(words));
    for (std::size_t i = 0; i < breaks.size(); ++i) {
      const auto [last_word, next_word] = breaks[i];
      const bool has_full_stop = words[last_word + 1] == ".";
      if (has_full_stop && abbreviations_.find(words[last_word]) != no_id) continue;
      const bool is_initial = has_full_stop && words[last_word].size() == 1 && starts_small(words[last_word]);
      starts[next_word] = breaks.size() == source_ends.size() ? source_ends[i] : allows_any && !is_initial;
    }
    return starts;
  }

  std::string with_usual_apostrophes(std::string form) const {
    for (std::size_t at = 0; (at = form.find('\'', at)) != std::string::npos; at += apostrophe_.size())
      form.replace(at, 1, apostrophe_);
    return form;
  }

  template <Archive A>
  void serialize(A& archive) {
    archive(capitalises_sentences_, abbreviations_, apostrophe_);
  }

 private:
  /// How often the target text has a capital at some place, and how often a lower-case letter.
  struct Initials {
    std::size_t capital = 0;
    std::size_t small = 0;
  };

  static bool starts_small(std::string_view token) {
    return is_in_categories(first_character(plain_token(token)), U_GC_LL_MASK);
  }

  void learn_capitals(const NumberedText& source, const NumberedText& target,
                      std::span<const std::size_t> pairs, const Language& language) {
    PagedVector<TokenRole> role_of_form(target.forms.size());
    for (WordId id = 0; id < target.forms.size(); ++id)
      role_of_form[id] = role_in_sentence(target.forms.spell(id));
    Initials line_starts;
    Vocabulary last_words;
    PagedVector<Initials> after_last_word;
    for (const std::size_t pair : pairs) {
      const std::span<const WordId> line = target.lines[pair];
      const auto form_at = [&](std::size_t at) { return plain_target_token(target.forms.spell(line[at])); };
      const auto count = [&](std::size_t at, Initials& initials) {
        const std::string form = form_at(at);
        // A copied word has the source's case wherever it stands.
        if (std::ranges::count(source.lines[pair], source.forms.find(form)) > 0) return;
        initials.small += starts_small(form) ? 1 : 0;
        initials.capital += is_in_categories(first_character(form), U_GC_LU_MASK | U_GC_LT_MASK) ? 1 : 0;
      };
      std::vector<TokenRole> roles(line.size());
      std::ranges::transform(line, roles.begin(), [&](WordId form) { return role_of_form[form]; });
      const std::size_t first = std::ranges::find(roles, TokenRole::word) - roles.begin();
      if (first < roles.size()) count(first, line_starts);
      for (const auto [last_word, next_word] : sentence_breaks(roles)) {
        if (form_at(last_word + 1) != ".") continue;
        const WordId word = last_words.add(language.lower(form_at(last_word)));
        after_last_word.resize(last_words.size());
        count(next_word, after_last_word[word]);
      }
    }
    capitalises_sentences_ = line_starts.capital > line_starts.small ? 1 : 0;
    for (WordId word = 0; word < last_words.size(); ++word) {
      const Initials& next = after_last_word[word];
      if (next.small > std::max<std::size_t>(2 * next.capital, 1)) abbreviations_.add(last_words.spell(word));
    }
  }

  void learn_apostrophe(const NumberedText& target) {
    std::map<char32_t, std::size_t> apostrophes;
    const PagedVector<std::size_t> frequencies = target.frequencies();
    for (WordId id = 0; id < target.forms.size(); ++id) {
      if (!is_visible_word(target.forms.spell(id))) continue;
      for (std::string_view rest = target.forms.spell(id); !rest.empty();) {
        const std::int32_t code = take_character(rest);
        if (is_apostrophe(code)) apostrophes[code] += frequencies[id];
      }
    }
    const auto usual = std::ranges::max_element(apostrophes, {}, [](const auto& one) { return one.second; });
    if (usual != apostrophes.end()) append_utf8(apostrophe_ = "", usual->first);
  }

  std::uint32_t capitalises_sentences_ = 0;
  /// They are in lower case.
  Vocabulary abbreviations_;
  std::string apostrophe_ = "'";
};

}  // namespace graft::detail
