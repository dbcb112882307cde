// Versions 1 and 2 of the model of case, which decide for one word at a time. They are only read, never
// trained.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "graft/learn/word_context.hpp"
#include "graft/text/detail/case_pattern.hpp"
#include "graft/text/detail/choice.hpp"

namespace graft::detail {

/// A token of the source, as a model of case reads it.
struct CasedSourceWord {
  /// The token without look-alikes, and that in lower case.
  std::string plain, word;
  CasePattern pattern = CasePattern::lower;
  /// Whether it is the first word of the line.
  bool opens = false;
  /// How many words of the translation have been matched with it so far.
  std::size_t uses = 0;
};

class WordwiseCasing {
 public:
  struct Line {
    std::span<const std::string> words;
    const std::vector<bool>& is_word;
    std::span<const CasedSourceWord> sources;
    std::size_t first = std::ranges::find(is_word, true) - is_word.begin();
    std::size_t opener = std::ranges::find_if(sources, &CasedSourceWord::opens) - sources.begin();
    std::ptrdiff_t style =
        sources.empty() ? 0 : quarters(CasePattern::capitalised) * 5 + quarters(CasePattern::upper);

    std::ptrdiff_t quarters(CasePattern pattern) const {
      return std::ranges::count(sources, pattern, &CasedSourceWord::pattern) * 4 / std::ssize(sources);
    }
  };

  bool has_on_both_sides(std::string_view word) const {
    return words_.find(word) != no_id && source_words_.find(word) != no_id;
  }

  /// `same` is the word in the source, or null. Returns nothing where the word is in lower case beyond doubt.
  std::optional<CasePattern> pattern_at(const Line& line, std::size_t at, const CasedSourceWord* same) const {
    const std::array counts = usage_of(line.words[at]).counts;
    const std::size_t usual = std::ranges::max_element(counts) - counts.begin();
    const std::uint32_t total = counts[0] + counts[1] + counts[2] + counts[3];
    const std::uint32_t certainty = total == 0 ? 0 : 1 + counts[usual] * 8 / total;
    const std::size_t given = same == nullptr ? case_pattern_count : number_of(same->pattern);
    const bool is_first = at == line.first;
    const bool follows_mark = at > 0 && !line.is_word[at - 1];
    if (!is_first && !follows_mark && usual == 0 && certainty >= 8 && line.style < 5 &&
        (same == nullptr || given == 0))
      return std::nullopt;
    const bool has_opener = line.opener < line.sources.size();
    const auto hash_at = [&](std::size_t i) { return i < line.words.size() ? hash_text(line.words[i]) : 0; };
    FeatureList features;
    features.add(is_first);
    features.add(is_first,
                 is_first && has_opener ? number_of(line.sources[line.opener].pattern) : case_pattern_count,
                 has_opener && line.sources[line.opener].uses > 0);
    features.add(is_first, usual, certainty);
    features.add(is_first, given, same != nullptr && same->opens);
    features.add(is_first, given, same != nullptr && same->opens, usual, certainty);
    features.add(is_first, line.style, usual);
    features.add(hash_at(at), is_first);
    features.add(hash_at(at), given);
    features.add(hash_at(at - 1), is_first);
    features.add(hash_at(at - 1), hash_at(at));
    features.add(hash_at(at), hash_at(at + 1));
    features.add(hash_at(at - 2), follows_mark ? hash_at(at - 1) : 0);
    return static_cast<CasePattern>(choose_class(model_, features, case_pattern_count));
  }

  std::string form_of(const std::string& word, CasePattern pattern, const Language& language) const {
    const WordId mixed = pattern == CasePattern::mixed ? usage_of(word).mixed_form : no_id;
    return mixed < mixed_forms_.size() ? std::string(mixed_forms_.spell(mixed))
                                       : in_case_pattern(word, pattern, language);
  }

  template <Archive A>
  void serialize(A& archive) {
    archive(source_words_, words_, usages_, mixed_forms_, model_);
  }

 private:
  /// How often a word has each pattern where it opens no sentence, and the first of its mixed forms.
  struct Usage {
    std::array<std::uint32_t, case_pattern_count> counts{};
    WordId mixed_form = no_id;
  };

  Usage usage_of(std::string_view word) const {
    const WordId id = words_.find(word);
    return id == no_id ? Usage{} : usages_[id];
  }

  // These two are in lower case.
  Vocabulary source_words_;
  Vocabulary words_;
  FlatArray<Usage> usages_;
  Vocabulary mixed_forms_;
  MaxEnt model_;
};

}  // namespace graft::detail
