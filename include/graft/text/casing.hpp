// Gives lower-case words their case back, learnt from parallel text. It decides for all the words of a line
// together, and for each part of a compound. It goes by a word's usual form, its spelling, its neighbours on
// both sides, the brackets around it, and the way that the source sentence wrote the same word. A word that
// the corpus does not have on both sides, or an identifier, keeps the case that it has in the source.
//
// Each sentence of a line starts with a capital if the language has that custom, and a source in capitals
// gives a translation in capitals. An apostrophe inside a word gets the shape that the target text mostly
// has.
#pragma once

#include <algorithm>
#include <span>
#include <string>
#include <vector>

#include "graft/core/packed.hpp"
#include "graft/text/detail/case_customs.hpp"
#include "graft/text/detail/case_tagger.hpp"
#include "graft/text/detail/wordwise_casing.hpp"
#include "graft/text/tokenize.hpp"

namespace graft {

class Casing {
 public:
  using Words = std::vector<std::string>;

  /// It knows no words.
  Casing() = default;
  /// The two sides are cased tokens. Throws UsageError unless they are of one length.
  Casing(const Packed<Words>& source, const Packed<std::vector<SpacedToken>>& target,
         Language source_language, Language target_language)
      : source_language_(std::move(source_language)), target_language_(std::move(target_language)) {
    learn(detail::NumberedText(source), detail::NumberedSpacedText(target).text);
  }

  /// A stored model of version 1 knows only the first sentence of a line, and no line in capitals.
  [[nodiscard]] std::uint32_t version() const { return version_; }
  [[nodiscard]] const Language& source_language() const { return source_language_; }
  [[nodiscard]] const Language& target_language() const { return target_language_; }

  /// `source` is the cased tokens that were translated.
  [[nodiscard]] Words apply(std::span<const std::string> words, std::span<const std::string> source) const {
    std::vector<SourceWord> sources = read_source(source);
    const std::vector<bool> is_word = visible_words(words);
    const detail::WordwiseCasing::Line line{words, is_word, sources};
    const bool in_capitals = version_ > 1 && detail::is_in_capitals(source);
    const std::vector<bool> opens = customs_.later_starts(words, source);
    Words forms = is_wordwise() || in_capitals
                      ? Words(words.begin(), words.end())
                      : tagger_.apply(words, source, source_language_, target_language_);
    for (std::size_t at = 0; at < words.size(); ++at) {
      if (!detail::has_word_character(words[at])) continue;
      const SourceWord* same = take_same(sources, words[at]);
      if (same != nullptr && copies_case(words[at])) {
        forms[at] = source[same - sources.data()];
        continue;
      }
      if (!is_word[at]) continue;
      if (in_capitals) {
        forms[at] = target_language_.upper(words[at]);
      } else if (is_wordwise()) {
        forms[at] = wordwise_form(line, at, same, opens[at]);
      } else if (opens[at] && starts_with_lower_case_piece(forms[at])) {
        forms[at] = target_language_.capitalised(forms[at]);
      }
      forms[at] = customs_.with_usual_apostrophes(std::move(forms[at]));
    }
    return forms;
  }

  /// Whether this word of a translation is written as the source wrote it, wherever the source has it.
  [[nodiscard]] bool copies_case(std::string_view word) const {
    const bool is_shared =
        is_wordwise() ? wordwise_.has_on_both_sides(word) : shared_words_.find(word) != no_id;
    return !is_shared || is_identifier(word);
  }

  template <Archive A>
  void serialize(A& archive) {
    // Version 1 starts with the code of its source language. Later versions start with a text that is no
    // code.
    std::string first = version_ == 1 ? source_language_.code() : "#";
    archive(first);
    if (first == "#") {
      archive(version_, source_language_, customs_);
      archive.require(version_ > 1 && version_ <= newest_version, "its model of case is unknown");
    } else if constexpr (A::reading) {
      version_ = 1;
      source_language_.code_ = std::move(first);
    }
    if (is_wordwise()) {
      archive(target_language_, wordwise_);
    } else {
      archive(target_language_, shared_words_, tagger_);
    }
  }

 private:
  friend class RawTextTrainer;
  using SourceWord = detail::CasedSourceWord;

  static constexpr std::uint32_t newest_version = 3;

  void learn(const detail::NumberedText& source, const detail::NumberedText& target) {
    if (source.lines.size() != target.lines.size())
      throw UsageError("raw text needs a target for each source sentence");
    Vocabulary source_words;
    for (WordId id = 0; id < source.forms.size(); ++id)
      source_words.add(source_language_.lower(plain(source.forms.spell(id))));
    for (WordId id = 0; id < target.forms.size(); ++id) {
      const std::string word = target_language_.lower(detail::plain_target_token(target.forms.spell(id)));
      if (source_words.find(word) != no_id && !is_identifier(word)) shared_words_.add(word);
    }
    // A line in capitals says nothing about the usual case of its words.
    PagedVector<std::size_t> pairs;
    for (std::size_t pair = 0; pair < source.lines.size(); ++pair) {
      if (!detail::is_in_capitals(source.tokens(pair))) pairs.push_back(pair);
    }
    customs_ = detail::CaseCustoms(source, target, pairs, target_language_);
    tagger_ = detail::CaseTagger(source, target, pairs, source_language_, target_language_);
  }

  bool is_wordwise() const { return version_ < 3; }
  bool is_identifier(std::string_view word) const {
    return word.find_first_of("._@:0123456789") != std::string_view::npos ||
           (version_ > 1 && detail::builtin_kind(word) != detail::ThingKind::ordinary);
  }
  bool starts_with_lower_case_piece(std::string_view form) const {
    const std::string_view piece = detail::take_piece(form);
    return target_language_.lower(piece) == piece;
  }
  std::vector<bool> visible_words(std::span<const std::string> tokens) const {
    std::vector<bool> is_word(tokens.size());
    for (std::size_t at = 0; at < tokens.size(); ++at)
      is_word[at] =
          version_ == 1 ? detail::has_word_character(tokens[at]) : detail::is_visible_word(tokens[at]);
    return is_word;
  }
  std::string plain(std::string_view token) const {
    return version_ == 1 ? std::string(token) : detail::plain_token(token);
  }

  std::vector<SourceWord> read_source(std::span<const std::string> source) const {
    const std::vector<bool> is_word = visible_words(source);
    const std::size_t first = std::ranges::find(is_word, true) - is_word.begin();
    std::vector<SourceWord> read(source.size());
    for (std::size_t at = 0; at < source.size(); ++at) {
      const std::string form = plain(source[at]);
      const std::string word = source_language_.lower(form);
      read[at] = {form, word, detail::case_pattern_of(form, word, source_language_), at == first};
    }
    return read;
  }

  /// A word's occurrences in the translation take those in the source in turn.
  static const SourceWord* take_same(std::vector<SourceWord>& source, const std::string& word) {
    SourceWord* same = nullptr;
    for (SourceWord& one : source) {
      if (one.word == word && (same == nullptr || one.uses < same->uses)) same = &one;
    }
    if (same != nullptr) ++same->uses;
    return same;
  }

  std::string wordwise_form(const detail::WordwiseCasing::Line& line, std::size_t at, const SourceWord* same,
                            bool opens) const {
    using enum detail::CasePattern;
    const std::string& word = line.words[at];
    const auto chosen = wordwise_.pattern_at(line, at, same);
    if (!chosen) return word;
    const detail::CasePattern pattern = opens && *chosen == lower ? capitalised : *chosen;
    // The source's form does not serve where the target language has other capitals, as Turkish has for i.
    if (same != nullptr && same->pattern == pattern &&
        (version_ == 1 || target_language_.lower(same->plain) == word))
      return same->plain;
    return wordwise_.form_of(word, pattern, target_language_);
  }

  std::uint32_t version_ = newest_version;
  Language source_language_;
  Language target_language_;
  detail::CaseCustoms customs_;
  /// The lower-case words that the corpus has on both sides, apart from identifiers.
  Vocabulary shared_words_;
  detail::CaseTagger tagger_;
  /// A model of version 1 or 2 has this in place of the last two.
  detail::WordwiseCasing wordwise_;
};

}  // namespace graft
