// Word translation probabilities, P(generated word | given word or null), and the phrase scores built on
// them. A table is estimated by train_model1 or, from word links, by relative_frequencies. It can be stored
// and mapped, and read by any number of threads. Any id may be asked for, no_id included.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

#include "graft/align/bitext.hpp"
#include "graft/align/model1.hpp"
#include "graft/core/id_map.hpp"
#include "graft/core/link.hpp"

namespace graft {

class LexicalTable {
 public:
  static constexpr std::string_view file_kind = "lexical table";
  static constexpr std::uint32_t file_version = 1;
  /// The given word that generates what no real word does.
  static constexpr WordId null_word = no_id - 1;
  /// The probability of a pair that was never seen, and the least of any.
  static constexpr float floor = 1e-7F;

  std::size_t size() const { return probabilities_.size(); }

  void reserve(std::size_t pairs) { probabilities_.reserve(pairs); }

  float probability(WordId given, WordId generated) const {
    return probabilities_.get(pack_pair(given, generated), floor);
  }
  void set(WordId given, WordId generated, float probability) {
    const std::uint64_t key = pack_pair(given, generated);
    if (probability > floor || probabilities_.find(key) != nullptr) {
      probabilities_[key] = std::max(probability, floor);
    }
  }

  /// ln P(generated | given) by Model 1: each generated word's mean probability over the given words and
  /// null.
  double model1_score(std::span<const WordId> given, std::span<const WordId> generated) const {
    double score = 0;
    for (const WordId word : generated) {
      double sum = probability(null_word, word);
      for (const WordId cause : given) sum += probability(cause, word);
      score += std::log(sum / static_cast<double>(given.size() + 1));
    }
    return score;
  }

  /// ln of the lexical weight of Koehn, Och and Marcu (2003): each generated word's mean probability over the
  /// words it is linked to, or given null if there are none. Links count from the start of the two phrases,
  /// and `direction` says which end of a link is in `given`.
  double lexical_weight(std::span<const WordId> given, std::span<const WordId> generated,
                        std::span<const Link> links, Direction direction) const {
    const bool forward = direction == Direction::source_to_target;
    double score = 0;
    for (std::size_t position = 0; position < generated.size(); ++position) {
      double sum = 0;
      int count = 0;
      for (const Link link : links) {
        if ((forward ? link.target : link.source) != position) continue;
        const std::size_t cause = forward ? link.source : link.target;
        if (cause >= given.size()) throw UsageError("a link points outside its phrase");
        sum += probability(given[cause], generated[position]);
        ++count;
      }
      score += std::log(count > 0 ? sum / count : probability(null_word, generated[position]));
    }
    return score;
  }

  template <Archive A>
  void serialize(A& archive) {
    archive(probabilities_);
  }

 private:
  IdMap<float> probabilities_;
};

/// IBM Model 1 (Brown et al. 1993) by EM from a uniform start. Pairs with an empty side are left out.
inline LexicalTable train_model1(const RaggedArray<WordId>& given, const RaggedArray<WordId>& generated,
                                 const Model1Options& options = {}, std::size_t threads = 0) {
  detail::Model1 model(given, generated);
  for (std::size_t iteration = 0; iteration < options.iterations; ++iteration) model.iterate(threads);
  LexicalTable table;
  model.for_each(LexicalTable::null_word, [&](WordId cause, WordId word, float probability) {
    if (probability >= options.least_probability || cause == LexicalTable::null_word)
      table.set(cause, word, probability);
  });
  return table;
}

/// How often each pair of words is linked, over how often the given word is. A word without a link counts as
/// linked to null, on either side. `links` has an entry for every sentence pair, always source first.
template <LinkRows Rows = std::span<const Links>>
LexicalTable relative_frequencies(const RaggedArray<WordId>& source, const RaggedArray<WordId>& target,
                                  const Rows& links, Direction direction) {
  detail::require_parallel(source.size(), target.size());
  detail::require_parallel(source.size(), std::size(links));
  const bool forward = direction == Direction::source_to_target;
  IdMap<std::uint32_t> pair_counts;
  IdMap<std::uint32_t> given_counts;
  const auto count = [&](WordId cause, WordId word) {
    ++pair_counts[pack_pair(cause, word)];
    ++given_counts[cause];
  };
  for (std::size_t pair = 0; pair < source.size(); ++pair) {
    const auto given = forward ? source[pair] : target[pair];
    const auto generated = forward ? target[pair] : source[pair];
    if (given.empty() || generated.empty()) continue;
    std::vector<bool> given_linked(given.size());
    std::vector<bool> generated_linked(generated.size());
    for (const Link link : links[pair]) {
      const std::size_t from = forward ? link.source : link.target;
      const std::size_t to = forward ? link.target : link.source;
      if (from >= given.size() || to >= generated.size()) {
        throw UsageError("a link points outside sentence pair " + std::to_string(pair + 1));
      }
      count(given[from], generated[to]);
      given_linked[from] = generated_linked[to] = true;
    }
    for (std::size_t i = 0; i < generated.size(); ++i) {
      if (!generated_linked[i]) count(LexicalTable::null_word, generated[i]);
    }
    for (std::size_t i = 0; i < given.size(); ++i) {
      if (!given_linked[i]) ++given_counts[given[i]];
    }
  }
  LexicalTable table;
  table.reserve(pair_counts.size());
  pair_counts.for_each([&](std::uint64_t key, std::uint32_t together) {
    const auto cause = static_cast<WordId>(key >> 32U);
    table.set(cause, static_cast<WordId>(key), static_cast<float>(double(together) / given_counts[cause]));
  });
  return table;
}

template <LinkRows Rows = std::span<const Links>>
LexicalTable relative_frequencies(const Bitext& bitext, const Rows& links, Direction direction) {
  return relative_frequencies(bitext.source, bitext.target, links, direction);
}

}  // namespace graft
