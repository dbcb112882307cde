// How surely a token of one side of a sentence pair stands on the other side too, spelled the same: numbers,
// identifiers, brackets and, between many languages, stops. Rates are counted without links. A rare word
// leans on the rate of its shape. Any number of threads may read them.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

#include "graft/core/flat_array.hpp"
#include "graft/core/vocabulary.hpp"

namespace graft {

/// What a token is made of. Every character past ASCII counts as a letter.
enum class TokenShape : std::uint8_t { letters, hyphenated, number, identifier, marks, mixed };

/// A hyphenated word may hold digits; anything else with a digit and no `_` is a number.
[[nodiscard]] inline TokenShape shape_of(std::string_view token) {
  std::size_t letters = 0;
  std::size_t digits = 0;
  std::size_t hyphens = 0;
  for (const unsigned char byte : token) {
    letters += byte >= 0x80 || ((byte | 0x20U) >= 'a' && (byte | 0x20U) <= 'z') ? 1 : 0;
    digits += byte >= '0' && byte <= '9' ? 1 : 0;
    hyphens += byte == '-' ? 1 : 0;
  }
  if (letters == token.size()) return TokenShape::letters;
  if (letters + digits == 0) return TokenShape::marks;
  if (token.find('_') != std::string_view::npos) return TokenShape::identifier;
  if (letters > 0 && hyphens > 0 && letters + digits + hyphens == token.size() && token.front() != '-' &&
      token.back() != '-')
    return TokenShape::hyphenated;
  return digits > 0 ? TokenShape::number : TokenShape::mixed;
}

class CopyRates {
 public:
  struct Rates {
    /// Of the token's occurrences in a source, the share that the target has too; and the reverse.
    float kept = 0;
    float explained = 0;
    std::uint32_t source_count = 0;

    /// Whether the token is more often copied than not, in either direction.
    [[nodiscard]] bool is_carried() const { return std::max(kept, explained) > 0.5F; }
  };

  CopyRates() = default;
  /// Row i of `source` and of `target` are a sentence pair.
  CopyRates(const Vocabulary& source_words, const RaggedArray<WordId>& source, const Vocabulary& target_words,
            const RaggedArray<WordId>& target)
      : words_(target_words) {
    std::vector<WordId> shared_id;
    shared_id.reserve(source_words.size());
    for (WordId word = 0; word < source_words.size(); ++word)
      shared_id.push_back(words_.add(source_words.spell(word)));
    std::vector<Counts> counts(words_.size());
    std::vector<std::uint32_t> unmatched(words_.size());
    for (std::size_t pair = 0; pair < source.size(); ++pair) {
      for (const WordId word : target[pair]) {
        ++counts[word].target;
        ++unmatched[word];
      }
      for (const WordId own : source[pair]) {
        const WordId word = shared_id[own];
        ++counts[word].source;
        if (unmatched[word] == 0) continue;
        --unmatched[word];
        ++counts[word].both;
      }
      for (const WordId word : target[pair]) unmatched[word] = 0;
    }
    estimate(counts);
  }

  [[nodiscard]] bool empty() const { return rates_.empty(); }

  [[nodiscard]] Rates of(std::string_view token) const {
    const WordId word = words_.find(token);
    return word != no_id ? rates_[word] : by_shape_[static_cast<std::size_t>(shape_of(token))];
  }

  /// Visits each token of the corpus that is carried.
  template <std::invocable<std::string_view, Rates> Visit>
  void for_each_carried(const Visit& visit) const {
    for (WordId word = 0; word < rates_.size(); ++word) {
      if (rates_[word].is_carried()) visit(words_.spell(word), rates_[word]);
    }
  }

  template <Archive A>
  void serialize(A& archive) {
    archive(words_, rates_, by_shape_);
    archive.require(rates_.size() == words_.size(), "the copy rates do not match their words");
  }

 private:
  static constexpr std::size_t shapes = 6;

  struct Counts {
    std::uint32_t source = 0;
    std::uint32_t target = 0;
    std::uint32_t both = 0;

    [[nodiscard]] Rates smoothed(Rates prior) const {
      const auto share = [&](float added, std::uint32_t all) {
        return (static_cast<float>(both) + added) / (static_cast<float>(all) + 1);
      };
      return {share(prior.kept, source), share(prior.explained, target), source};
    }
  };

  void estimate(std::span<const Counts> counts) {
    const auto shape = [&](WordId word) { return static_cast<std::size_t>(shape_of(words_.spell(word))); };
    std::array<Counts, shapes> rare{};
    for (WordId word = 0; word < counts.size(); ++word) {
      const auto [source, target, both] = counts[word];
      if (std::max(source, target) > 1) continue;
      Counts& sum = rare[shape(word)];
      sum = {sum.source + source, sum.target + target, sum.both + both};
    }
    for (std::size_t index = 0; index < shapes; ++index) {
      const float prior = static_cast<TokenShape>(index) <= TokenShape::hyphenated ? 0.1F : 0.9F;
      by_shape_[index] = rare[index].smoothed({prior, prior});
      by_shape_[index].source_count = 0;
    }
    for (WordId word = 0; word < counts.size(); ++word)
      rates_.push_back(counts[word].smoothed(by_shape_[shape(word)]));
  }

  /// Of both sides.
  Vocabulary words_;
  FlatArray<Rates> rates_;
  std::array<Rates, shapes> by_shape_{};
};

}  // namespace graft
