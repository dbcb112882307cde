// Translations for a word that the corpus lacks, from words that it has. An ending is changed as it changes
// in other words ("limousines" from "limousine", "-tion" to "-ción"), and the parts of a hyphenated word or a
// compound are translated and joined as those of others were. Numbers and identifiers get no guesses.
// surface/guesser_trainer.hpp learns one. Any number of threads may use it.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <string>
#include <string_view>
#include <tuple>
#include <vector>

#include "graft/core/tokens.hpp"
#include "graft/surface/copy_rates.hpp"

namespace graft {

/// One translation of an unknown word.
struct Guess {
  /// Words with a space between each two; at most WordGuesser::most_words.
  std::string text;
  float log_probability = 0;
  /// Whether it translates parts of the word one by one.
  bool is_split = false;
};

namespace detail {

class GuesserTrainer;

inline bool starts_character(std::string_view text, std::size_t at) {
  return at >= text.size() || (static_cast<unsigned char>(text[at]) & 0xC0U) != 0x80;
}

}  // namespace detail

class WordGuesser {
 public:
  static constexpr std::size_t most_words = 3;
  static constexpr std::size_t most_guesses = 8;

  [[nodiscard]] bool knows(std::string_view word) const { return source_words_.find(word) != no_id; }

  /// Best first. None for a word that it knows, and never the word itself.
  [[nodiscard]] std::vector<Guess> guess(std::string_view word) const {
    if (glosses_.empty() || !is_ordinary(word) || knows(word)) return {};
    std::vector<Guess> guesses = by_ending(word);
    for_each_split(word, [&](std::string_view first, std::string_view second, Seam seam) {
      add_joined(first, second, seam, guesses);
    });
    std::erase_if(guesses, [&](const Guess& one) { return one.text == word; });
    return best(std::move(guesses), most_guesses);
  }

  template <Archive A>
  void serialize(A& archive) {
    archive(source_words_, target_words_, pieces_, glosses_, analogies_, joins_);
  }

 private:
  friend class detail::GuesserTrainer;

  // In bytes.
  static constexpr std::size_t shortest_stem = 3;
  static constexpr std::size_t longest_ending = 6;
  static constexpr std::size_t longest_word = 60;
  /// For a target word that the corpus lacks, or a part that is copied.
  static constexpr float novelty_cost = 1.5F;

  enum Seam : std::uint8_t { hyphen, closed };

  struct Gloss {
    WordId word;
    float log_probability;
  };
  /// Where a word has the ending `known` in place of the one in hand, its translation's ending `from` becomes
  /// `to`. If `known` is no_id, the word's own ending does.
  struct Analogy {
    WordId known;
    WordId from;
    WordId to;
    float log_probability;
  };
  struct Join {
    WordId infix;
    std::uint32_t swaps;
    float log_probability;
  };

  /// A capital inside a word marks a name in a program.
  static bool is_ordinary(std::string_view word) {
    return !word.empty() && word.size() <= longest_word && shape_of(word) <= TokenShape::hyphenated &&
           std::ranges::none_of(word.substr(1), [](char letter) { return letter >= 'A' && letter <= 'Z'; });
  }

  template <std::invocable<std::string_view, std::string_view> Visit>
  static void for_each_ending(std::string_view word, const Visit& visit) {
    for (std::size_t size = 0; size <= longest_ending && size + shortest_stem <= word.size(); ++size) {
      const std::size_t cut = word.size() - size;
      if (detail::starts_character(word, cut)) visit(word.substr(0, cut), word.substr(cut));
    }
  }

  /// At the last hyphen, or else after each known word that it begins with.
  template <std::invocable<std::string_view, std::string_view, Seam> Visit>
  void for_each_split(std::string_view word, const Visit& visit) const {
    if (const std::size_t at = word.rfind('-'); at != std::string_view::npos)
      return visit(word.substr(0, at), word.substr(at + 1), hyphen);
    for (std::size_t at = shortest_stem; at + shortest_stem <= word.size(); ++at) {
      if (knows(word.substr(0, at))) visit(word.substr(0, at), word.substr(at), closed);
    }
  }

  std::span<const Gloss> glosses_of(std::string_view word) const {
    const WordId id = source_words_.find(word);
    return id == no_id ? std::span<const Gloss>() : glosses_[id];
  }

  Guess priced(std::string text, float log_probability, bool is_split) const {
    const bool is_novel = std::ranges::any_of(
        split_tokens(text), [&](std::string_view word) { return target_words_.find(word) == no_id; });
    return {std::move(text), log_probability - (is_novel ? novelty_cost : 0), is_split};
  }

  std::vector<Guess> by_ending(std::string_view word) const {
    std::vector<Guess> guesses;
    for_each_ending(word, [&](std::string_view stem, std::string_view ending) {
      const WordId row = pieces_.find(ending);
      if (row >= analogies_.size()) return;
      for (const Analogy& analogy : analogies_[row]) {
        const auto add = [&](std::string_view base, float log_probability) {
          const std::string_view from = pieces_.spell(analogy.from);
          if (!base.ends_with(from) || (!from.empty() && base.size() < from.size() + shortest_stem)) return;
          std::string text(base.substr(0, base.size() - from.size()));
          text += pieces_.spell(analogy.to);
          guesses.push_back(priced(std::move(text), log_probability + analogy.log_probability, false));
        };
        if (analogy.known == no_id) {
          add(word, 0);
          continue;
        }
        for (const Gloss& gloss : glosses_of(std::string(stem).append(pieces_.spell(analogy.known))))
          add(target_words_.spell(gloss.word), gloss.log_probability);
      }
    });
    return guesses;
  }

  std::vector<Guess> translate_part(std::string_view part, Seam seam) const {
    if (!is_ordinary(part)) return {{std::string(part)}};
    std::vector<Guess> found;
    if (!knows(part)) found = seam == hyphen ? guess(part) : by_ending(part);
    for (const Gloss& gloss : glosses_of(part))
      found.push_back({std::string(target_words_.spell(gloss.word)), gloss.log_probability});
    if (seam == hyphen && !knows(part)) found.push_back({std::string(part), -novelty_cost});
    return best(std::move(found), 2);
  }

  void add_joined(std::string_view first, std::string_view second, Seam seam,
                  std::vector<Guess>& guesses) const {
    const std::vector<Guess> seconds = translate_part(second, seam);
    for (const Guess& one : translate_part(first, seam)) {
      for (const Guess& other : seconds) {
        for (const Join& join : joins_[seam]) {
          std::string text = (join.swaps != 0 ? other : one).text;
          text.append(pieces_.spell(join.infix)).append((join.swaps != 0 ? one : other).text);
          guesses.push_back(priced(std::move(text),
                                   one.log_probability + other.log_probability + join.log_probability, true));
        }
      }
    }
  }

  static std::vector<Guess> best(std::vector<Guess> guesses, std::size_t most) {
    if (std::ranges::any_of(guesses, [](const Guess& one) { return std::isnan(one.log_probability); }))
      detail::throw_bad_index();
    std::ranges::sort(guesses, [](const Guess& first, const Guess& second) {
      return std::tie(second.log_probability, first.text, first.is_split) <
             std::tie(first.log_probability, second.text, second.is_split);
    });
    std::vector<Guess> kept;
    for (Guess& guess : guesses) {
      const std::size_t words = split_tokens(guess.text).size();
      if (words > 0 && words <= most_words && kept.size() < most &&
          std::ranges::count(kept, guess.text, &Guess::text) == 0)
        kept.push_back(std::move(guess));
    }
    return kept;
  }

  Vocabulary source_words_;
  Vocabulary target_words_;
  /// Endings and infixes.
  Vocabulary pieces_;
  /// By source word.
  RaggedArray<Gloss> glosses_;
  /// By the piece that an unknown word ends in.
  RaggedArray<Analogy> analogies_;
  /// By Seam.
  RaggedArray<Join> joins_;
};

}  // namespace graft
