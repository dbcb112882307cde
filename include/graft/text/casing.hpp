// Gives lower-case words their case back, learnt from parallel text. It goes by each word's usual form, its
// neighbours, its place in the sentence, and the way that the source sentence wrote the same word. A word
// that the model does not know, or an identifier, keeps the case that it has in the source.
#pragma once

#include <algorithm>
#include <array>
#include <span>
#include <string>
#include <vector>

#include "graft/core/packed.hpp"
#include "graft/learn/word_context.hpp"
#include "graft/text/detail/choice.hpp"
#include "graft/text/tokenize.hpp"

namespace graft {

class Casing {
 public:
  using Words = std::vector<std::string>;

  /// It knows no words.
  Casing() = default;
  /// The two sides are cased tokens, and of one length.
  Casing(const Packed<Words>& source, const Packed<std::vector<SpacedToken>>& target,
         Language source_language, Language target_language)
      : source_language_(std::move(source_language)), target_language_(std::move(target_language)) {
    for (std::size_t pair = 0; pair < target.size(); ++pair) {
      for (const std::string& word : source[pair]) source_words_.add(source_language_.lower(word));
      count_forms(texts_of(target[pair]));
    }
    MaxEntTrainer trainer;
    for (std::size_t pair = 0; pair < target.size(); ++pair) {
      const Words forms = texts_of(target[pair]);
      Words words;
      for (const std::string& form : forms) words.push_back(target_language_.lower(form));
      const auto learn = [&](std::size_t at, const FeatureList& features) {
        const Pattern right = pattern_of(forms[at], words[at], target_language_);
        detail::add_class(trainer, features, pattern_count, right);
        return right;
      };
      static_cast<void>(spell(words, source[pair], learn, forms));
    }
    model_ = detail::train_classes(std::move(trainer));
  }

  [[nodiscard]] const Language& source_language() const { return source_language_; }
  [[nodiscard]] const Language& target_language() const { return target_language_; }

  /// `source` is the cased tokens that were translated.
  [[nodiscard]] Words apply(std::span<const std::string> words, std::span<const std::string> source) const {
    return spell(words, source, [&](std::size_t /*at*/, const FeatureList& features) {
      return static_cast<Pattern>(detail::choose_class(model_, features, pattern_count));
    });
  }

  template <Archive A>
  void serialize(A& archive) {
    archive(source_language_, target_language_, source_words_, words_, usages_, mixed_forms_, model_);
  }

 private:
  using Pattern = std::uint32_t;
  static constexpr Pattern lower = 0, capitalised = 1, upper = 2, mixed = 3, pattern_count = 4;

  /// How often a word has each pattern where it opens no sentence, and the first of its mixed forms.
  struct Usage {
    std::array<std::uint32_t, pattern_count> counts{};
    WordId mixed_form = no_id;
  };
  struct SourceWord {
    std::string word;
    const std::string* form;
    Pattern pattern;
    bool opens;
    std::size_t uses = 0;
  };

  static Pattern pattern_of(const std::string& form, const std::string& word, const Language& language) {
    if (form == word) return lower;
    return form == language.capitalised(word) ? capitalised : form == language.upper(word) ? upper : mixed;
  }
  static bool is_word(std::string_view token) {
    while (!token.empty()) {
      const std::int32_t code = detail::take_character(token);
      if (detail::is_letter(code) || detail::is_digit(code)) return true;
    }
    return false;
  }
  static std::size_t first_word(std::span<const std::string> tokens) {
    return std::ranges::find_if(tokens, is_word) - tokens.begin();
  }

  void count_forms(const Words& forms) {
    const std::size_t first = first_word(forms);
    for (std::size_t at = 0; at < forms.size(); ++at) {
      const std::string word = target_language_.lower(forms[at]);
      const WordId id = words_.add(word);
      if (id == usages_.size()) usages_.push_back({});
      Usage& usage = usages_.edit()[id];
      const Pattern pattern = pattern_of(forms[at], word, target_language_);
      if (at != first || pattern != capitalised) ++usage.counts[pattern];
      if (pattern == mixed && usage.mixed_form == no_id) usage.mixed_form = mixed_forms_.add(forms[at]);
    }
  }

  std::vector<SourceWord> read_source(std::span<const std::string> source) const {
    std::vector<SourceWord> read;
    const std::size_t first = first_word(source);
    for (const std::string& form : source) {
      const std::string word = source_language_.lower(form);
      read.push_back({word, &form, pattern_of(form, word, source_language_), read.size() == first});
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

  /// In training, a word's own `answers` are left out of its counts, as they will be for any new sentence.
  template <std::invocable<std::size_t, const FeatureList&> Decide>
  Words spell(std::span<const std::string> words, std::span<const std::string> source, const Decide& decide,
              std::span<const std::string> answers = {}) const {
    std::vector<SourceWord> sources = read_source(source);
    const auto opener = std::ranges::find_if(sources, &SourceWord::opens);
    const Pattern opening = opener == sources.end() ? pattern_count : opener->pattern;
    const auto share = [&](Pattern pattern) {
      return std::ranges::count(sources, pattern, &SourceWord::pattern) * 4 / std::ssize(sources);
    };
    const auto style = sources.empty() ? 0 : share(capitalised) * 5 + share(upper);
    const std::size_t first = first_word(words);
    const auto hash_at = [&](std::size_t at) { return at < words.size() ? detail::hash_text(words[at]) : 0; };
    Words forms(words.begin(), words.end());
    FeatureList features;
    for (std::size_t at = 0; at < words.size(); ++at) {
      const std::string& word = words[at];
      if (!is_word(word)) continue;
      const SourceWord* same = take_same(sources, word);
      const WordId id = words_.find(word);
      if (same != nullptr && (id == no_id || source_words_.find(word) == no_id ||
                              word.find_first_of("._@:0123456789") != std::string::npos)) {
        forms[at] = *same->form;
        continue;
      }
      Usage usage = id == no_id ? Usage{} : usages_[id];
      if (!answers.empty()) {
        const Pattern own = pattern_of(answers[at], word, target_language_);
        if (at != first || own != capitalised) --usage.counts[own];
      }
      const auto usual = static_cast<Pattern>(std::ranges::max_element(usage.counts) - usage.counts.begin());
      const std::uint32_t total =
          usage.counts[lower] + usage.counts[capitalised] + usage.counts[upper] + usage.counts[mixed];
      const std::uint32_t certainty = total == 0 ? 0 : 1 + usage.counts[usual] * 8 / total;
      const Pattern given = same == nullptr ? pattern_count : same->pattern;
      const bool follows_mark = at > 0 && !is_word(words[at - 1]);
      // Most words leave no doubt.
      if (at != first && !follows_mark && usual == lower && certainty >= 8 && style < 5 &&
          (same == nullptr || given == lower))
        continue;
      features.clear();
      features.add(at == first);
      features.add(at == first, at == first ? opening : pattern_count,
                   opening != pattern_count && opener->uses > 0);
      features.add(at == first, usual, certainty);
      features.add(at == first, given, same != nullptr && same->opens);
      features.add(at == first, given, same != nullptr && same->opens, usual, certainty);
      features.add(at == first, style, usual);
      features.add(hash_at(at), at == first);
      features.add(hash_at(at), given);
      features.add(hash_at(at - 1), at == first);
      features.add(hash_at(at - 1), hash_at(at));
      features.add(hash_at(at), hash_at(at + 1));
      features.add(hash_at(at - 2), follows_mark ? hash_at(at - 1) : 0);
      const Pattern pattern = decide(at, features);
      if (pattern == given) {
        forms[at] = *same->form;
      } else if (pattern == mixed && usage.mixed_form < mixed_forms_.size()) {
        forms[at] = mixed_forms_.spell(usage.mixed_form);
      } else if (pattern != lower) {
        forms[at] = pattern == upper ? target_language_.upper(word) : target_language_.capitalised(word);
      }
    }
    return forms;
  }

  Language source_language_;
  Language target_language_;
  // In lower case:
  Vocabulary source_words_;
  Vocabulary words_;
  FlatArray<Usage> usages_;
  Vocabulary mixed_forms_;
  MaxEnt model_;
};

}  // namespace graft
