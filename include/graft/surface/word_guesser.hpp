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

#include "graft/core/detail/recent_answers.hpp"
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

  /// Returns what a guess loses, as a log probability, if the corpus's target side lacks one of its words.
  [[nodiscard]] float novelty_of(std::string_view text) const;

  /// Best first. None for a word that it knows, and never the word itself.
  [[nodiscard]] std::vector<Guess> guess(std::string_view word) const;

  template <Archive A>
  void serialize(A& archive) {
    archive(source_words_, target_words_, pieces_, glosses_, analogies_, joins_);
    if constexpr (A::reading) recent_ = {};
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
  static bool is_ordinary(std::string_view word);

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

  std::span<const Gloss> glosses_of(std::string_view word) const;

  Guess priced(std::string text, float log_probability, bool is_split) const;

  std::vector<Guess> by_ending(std::string_view word) const;

  std::vector<Guess> translate_part(std::string_view part, Seam seam) const;

  void add_joined(std::string_view first, std::string_view second, Seam seam,
                  std::vector<Guess>& guesses) const;

  static std::vector<Guess> best(std::vector<Guess> guesses, std::size_t most);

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
  detail::RecentAnswers<std::vector<Guess>> recent_;
};

}  // namespace graft

#ifndef GRAFT_COMPILED
#include "graft/surface/detail/word_guesser_definitions.hpp"
#endif
