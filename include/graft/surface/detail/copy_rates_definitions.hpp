// The longer functions of surface/copy_rates.hpp.
#pragma once

#include <utility>

#include "graft/surface/copy_rates.hpp"

namespace graft {

GRAFT_DEFINITION TokenShape shape_of(std::string_view token) {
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

GRAFT_DEFINITION CopyRates::CopyRates(const Vocabulary& source_words, const RaggedArray<WordId>& source,
                                      const Vocabulary& target_words, const RaggedArray<WordId>& target)
    : words_(target_words) {
  std::vector<WordId> shared_id;
  shared_id.reserve(source_words.size());
  for (WordId word = 0; word < source_words.size(); ++word)
    shared_id.push_back(words_.add(source_words.spell(word)));
  std::vector<Counts> counts(words_.size());
  std::vector<std::uint32_t> unmatched(words_.size());
  std::size_t copied_literals = 0;
  std::size_t repeated_literals = 0;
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
      if (is_literal(words_.spell(word))) ++copied_literals;
    }
    for (const WordId own : source[pair]) {
      if (std::exchange(unmatched[shared_id[own]], 0) > 0 && is_literal(source_words.spell(own)))
        ++repeated_literals;
    }
    for (const WordId word : target[pair]) unmatched[word] = 0;
  }
  // A corpus with few literals gets a rate near one in a hundred.
  repeat_rate_ = (static_cast<float>(repeated_literals) + 0.1F) / (static_cast<float>(copied_literals) + 10);
  estimate(counts);
}

GRAFT_DEFINITION CopyRates::Rates CopyRates::of(std::string_view token) const {
  const WordId word = words_.find(token);
  return word != no_id ? rates_[word] : by_shape_[static_cast<std::size_t>(shape_of(token))];
}

GRAFT_DEFINITION CopyRates::Rates CopyRates::Counts::smoothed(Rates prior) const {
  const auto share = [&](float added, std::uint32_t all) {
    return (static_cast<float>(both) + added) / (static_cast<float>(all) + 1);
  };
  return {share(prior.kept, source), share(prior.explained, target), source};
}

GRAFT_DEFINITION void CopyRates::estimate(std::span<const Counts> counts) {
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

}  // namespace graft
