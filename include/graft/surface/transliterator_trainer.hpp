// Learns a Transliterator from word-aligned text alone, for any two scripts. The corpus says which characters
// are foreign to the target, and the names among its linked words show how those are spelled there.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "graft/align/bitext.hpp"
#include "graft/core/link.hpp"
#include "graft/lm/kneser_ney.hpp"
#include "graft/surface/copy_rates.hpp"
#include "graft/surface/detail/transliteration_miner.hpp"
#include "graft/surface/transliterator.hpp"

namespace graft {

namespace detail {

class TransliteratorTrainer {
 public:
  template <LinkRows Rows>
  static Transliterator train(const Bitext& bitext, const Rows& links) {
    TransliteratorTrainer trainer(bitext);
    if (!trainer.find_foreign_words()) return {};
    for (std::size_t pair = 0; pair < bitext.size(); ++pair) trainer.count_candidates(pair, links[pair]);
    trainer.estimate(trainer.promising_candidates());
    return trainer.made_.empty() ? Transliterator() : std::move(trainer.made_);
  }

 private:
  /// A segmenter may cut a name that it does not know into this many words.
  static constexpr std::size_t most_source_words = 4;
  static constexpr std::size_t most_units_of_segment = 12;
  static constexpr std::size_t order = 3;
  /// Fewer transliterations than this may be found by chance.
  static constexpr std::size_t least_mined = 20;

  /// A source side and a target word.
  using WordPair = std::array<std::string_view, 2>;
  struct CountedUnit {
    WordId source;
    Transliterator::Unit unit;
    std::uint32_t count = 0;
  };

  explicit TransliteratorTrainer(const Bitext& bitext)
      : bitext_(bitext), target_counts_(bitext.target_words.size()) {}

  static bool is_word(std::string_view token) { return shape_of(token) <= TokenShape::hyphenated; }

  /// A character is foreign if it makes up far more of the source's distinct words than of the target's.
  /// Returns false if so few words are foreign that the two languages must have one script.
  bool find_foreign_words() {
    constexpr double least_ratio = 4;
    constexpr std::size_t most_words_per_foreign_word = 10;
    Vocabulary characters;
    std::vector<std::array<double, 2>> counts;
    std::array<double, 2> totals{};
    for (const std::size_t side : {0, 1}) {
      const Vocabulary& words = side == 0 ? bitext_.source_words : bitext_.target_words;
      for (WordId word = 0; word < words.size(); ++word) {
        if (!is_word(words.spell(word))) continue;
        for (const std::string_view character : characters_of(words.spell(word))) {
          if (characters.add(character) == counts.size()) counts.emplace_back();
          ++counts[characters.find(character)][side];
          ++totals[side];
        }
      }
    }
    for (WordId id = 0; id < counts.size(); ++id) {
      if (counts[id][0] * totals[1] > least_ratio * counts[id][1] * totals[0])
        made_.characters_.add(characters.spell(id));
    }
    for (WordId word = 0; word < bitext_.source_words.size(); ++word)
      is_foreign_.push_back(made_.is_foreign(bitext_.source_words.spell(word)));
    return static_cast<std::size_t>(std::ranges::count(is_foreign_, true)) * most_words_per_foreign_word >
           is_foreign_.size();
  }

  /// A candidate is a target word, and the foreign words from the first to the last that it is linked to.
  void count_candidates(std::size_t pair, const Links& links) {
    const auto source = bitext_.source[pair];
    const auto target = bitext_.target[pair];
    std::vector<std::pair<std::size_t, std::size_t>> spans(target.size(), {source.size(), 0});
    for (const Link link : links) {
      auto& [begin, end] = spans[link.target];
      begin = std::min<std::size_t>(begin, link.source);
      end = std::max<std::size_t>(end, link.source + 1U);
    }
    for (std::size_t position = 0; position < target.size(); ++position) {
      ++target_counts_[target[position]];
      const auto [begin, end] = spans[position];
      if (begin >= end || end - begin > most_source_words) continue;
      const auto words = source.subspan(begin, end - begin);
      if (!std::ranges::all_of(words, [&](WordId word) { return is_foreign_[word]; })) continue;
      std::string text;
      for (const WordId word : words) text += bitext_.source_words.spell(word);
      const std::uint64_t key = pack_pair(sources_.add(text), target[position]);
      if (candidate_counts_[key]++ == 0) candidates_.push_back(key);
    }
  }

  /// Only a source side and a target word that are each other's commonest partners are mined. The inflected
  /// forms of one translation would otherwise bear each other out.
  std::vector<WordPair> promising_candidates() const {
    // A name has few spellings, whereas a common word is linked to many others by mistake.
    constexpr std::size_t most_occurrences_per_link = 10;
    const auto count = [&](std::uint64_t key) {
      return key == UINT64_MAX ? 0 : candidate_counts_.get(key, 0);
    };
    std::vector<std::uint64_t> best_of_source(sources_.size(), UINT64_MAX);
    std::vector<std::uint64_t> best_of_target(target_counts_.size(), UINT64_MAX);
    for (const std::uint64_t key : candidates_) {
      for (std::uint64_t* best : {&best_of_source[key >> 32U], &best_of_target[static_cast<WordId>(key)]}) {
        if (count(key) > count(*best)) *best = key;
      }
    }
    std::vector<WordPair> kept;
    for (const std::uint64_t key : candidates_) {
      const auto source = static_cast<WordId>(key >> 32U);
      const auto target = static_cast<WordId>(key);
      const std::string_view text = bitext_.target_words.spell(target);
      if (best_of_source[source] == key && best_of_target[target] == key &&
          count(key) * most_occurrences_per_link >= target_counts_[target] && is_word(text) &&
          !made_.is_foreign(text))
        kept.push_back({sources_.spell(source), text});
    }
    return kept;
  }

  /// Returns 0 if the source's words have fewer characters than the target's, and else 1.
  static std::size_t shorter_side(std::span<const WordPair> candidates) {
    std::array<std::size_t, 2> lengths{};
    for (const WordPair& candidate : candidates) {
      for (const std::size_t side : {0, 1}) lengths[side] += characters_of(candidate[side]).size();
    }
    return lengths[0] <= lengths[1] ? 0 : 1;
  }

  void estimate(const std::vector<WordPair>& candidates) {
    const std::size_t first = shorter_side(candidates);
    TransliterationMiner miner;
    for (const WordPair& candidate : candidates) {
      if (!miner.is_full()) miner.add(candidate[first], candidate[1 - first]);
    }
    Vocabulary names;
    std::vector<CountedUnit> units;
    RaggedArray<WordId> words;
    miner.mine([&](const std::vector<TransliterationMiner::Piece>& pieces) {
      std::vector<WordId> word;
      word.reserve(pieces.size());
      for (const TransliterationMiner::Piece& piece : pieces) {
        const WordId source = made_.sources_.add(piece[first]);
        const WordId target = made_.targets_.add(piece[1 - first]);
        word.push_back(names.add(std::to_string(pack_pair(source, target))));
        if (word.back() == units.size()) units.push_back({source, {target, word.back()}});
        ++units[word.back()].count;
      }
      words.push_back(word);
    });
    if (words.size() < least_mined) return;
    made_.model_ = estimate_kneser_ney(names, words, order);
    made_.model_.round_scores();
    std::ranges::sort(units, {}, [](const CountedUnit& one) { return std::pair(~one.count, one.unit.word); });
    std::vector<std::vector<Transliterator::Unit>> rows(made_.sources_.size());
    for (const auto& [source, unit, count] : units) {
      if (rows[source].size() < most_units_of_segment)
        rows[source].push_back({unit.target, made_.model_.index(names.spell(unit.word))});
    }
    for (const auto& row : rows) made_.units_.push_back(row);
  }

  const Bitext& bitext_;
  Transliterator made_;
  /// By source word.
  std::vector<bool> is_foreign_;
  std::vector<std::size_t> target_counts_;
  /// The source sides of the candidates.
  Vocabulary sources_;
  /// Each is a source side and a target word. They are in the order in which they first occur.
  PagedVector<std::uint64_t> candidates_;
  IdMap<std::uint32_t> candidate_counts_;
};

}  // namespace detail

/// `links` has a row for each pair of the bitext. The result is empty if the two sides have one script, or
/// the corpus has hardly any transliterations.
template <LinkRows Rows>
[[nodiscard]] Transliterator train_transliterator(const Bitext& bitext, const Rows& links) {
  detail::require_parallel(bitext.size(), std::size(links));
  return detail::TransliteratorTrainer::train(bitext, links);
}

}  // namespace graft
