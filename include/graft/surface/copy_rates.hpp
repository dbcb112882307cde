// How surely a token of one side of a sentence pair stands on the other side too, spelled the same: numbers,
// identifiers, brackets and, between many languages, stops. Rates are counted without links. A rare word
// leans on the rate of its shape. Any number of threads may read them.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "graft/core/flat_array.hpp"
#include "graft/core/vocabulary.hpp"

namespace graft {

/// What a token is made of. Every character past ASCII counts as a letter.
enum class TokenShape : std::uint8_t { letters, hyphenated, number, identifier, marks, mixed };

/// A hyphenated word may hold digits; anything else with a digit and no `_` is a number.
[[nodiscard]] TokenShape shape_of(std::string_view token);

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
            const RaggedArray<WordId>& target);

  [[nodiscard]] bool empty() const { return rates_.empty(); }

  [[nodiscard]] Rates of(std::string_view token) const;

  /// How often a target has a number or an identifier more times than its source, where both have it. Nothing
  /// for any other token, or if the rates were stored at version 1.
  [[nodiscard]] std::optional<float> repeat_rate(std::string_view token) const {
    return repeat_rate_ > 0 && is_literal(token) ? std::optional(repeat_rate_) : std::nullopt;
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
    if (archive.version() >= 2) archive(repeat_rate_);
    archive.require(rates_.size() == words_.size(), "the copy rates do not match their words");
  }

 private:
  static constexpr std::size_t shapes = 6;

  struct Counts {
    std::uint32_t source = 0;
    std::uint32_t target = 0;
    std::uint32_t both = 0;

    [[nodiscard]] Rates smoothed(Rates prior) const;
  };

  static bool is_literal(std::string_view token) {
    const TokenShape shape = shape_of(token);
    return shape == TokenShape::number || shape == TokenShape::identifier;
  }

  void estimate(std::span<const Counts> counts);

  /// Of both sides.
  Vocabulary words_;
  FlatArray<Rates> rates_;
  std::array<Rates, shapes> by_shape_{};
  float repeat_rate_ = 0;
};

}  // namespace graft

#ifndef GRAFT_COMPILED
#include "graft/surface/detail/copy_rates_definitions.hpp"
#endif
