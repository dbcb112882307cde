// A SurfaceModel as a feature, for any system whose edges have positions. The model must outlive it.
//
//   lostcopies, straycopies   for each carried token that the translation has less often, or more often, than
//                             the input: the log probability that this happens. A number or an identifier of
//                             the input that is repeated counts under lostcopies.
//   guessedwords, guessedsplits, guessodds   the number of guesses, of those that split their word, and their
//                             log probability
//
// Counts are compared over the whole translation, so one rule may drop a bracket that another supplies. The
// 16 tokens of a sentence that are most surely copied are followed.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "graft/search/feature.hpp"
#include "graft/search/weights.hpp"
#include "graft/surface/surface_model.hpp"

namespace graft {

/// The five values above. Its state is nearly always 0, so it hardly keeps hypotheses apart.
class SurfaceFeature {
 public:
  static constexpr bool refines_ranking = true;

  /// For each token that is followed, four bits: its count in the translation less that in the words covered.
  using State = std::uint64_t;
  static constexpr std::array names{"lostcopies", "straycopies", "guessedwords", "guessedsplits",
                                    "guessodds"};

  /// `target_words` is the forests' vocabulary, and must outlive it too.
  SurfaceFeature(const SurfaceModel& model, const Vocabulary& target_words);
  SurfaceFeature(const SurfaceModel&&, const Vocabulary&) = delete;

  /// Nothing for an empty model, as imported and older ones are.
  [[nodiscard]] static std::optional<SurfaceFeature> of(const SurfaceModel& model,
                                                        const Vocabulary& target_words);
  /// Adds a default for each of its weights that is missing. Trainers store none, so that their weights suit
  /// a decoder without this feature too.
  [[nodiscard]] static NamedWeights with_defaults(const SurfaceModel& model, NamedWeights weights);

  void begin(const SourceSentence& sentence);

  template <Rule R>
  State prepare(const R& rule, Arena& /*arena*/, FeatureValues& values, const OwnWords& place) const {
    State change = 0;
    for (const std::uint32_t position : place.words()) change = sum(change, steps_.at(position));
    const std::vector<float>& stray = *stray_;
    for (const Symbol symbol : rule.target()) {
      if (!symbol.is_word()) continue;
      const WordId word = symbol.id();
      if (const WordId slot = word < stray.size() ? slot_of(word) : slots_.find(place.spell(word));
          slot != no_id) {
        change = sum(change, step(slot));
      } else if (word < stray.size() && stray[word] != 0) {
        values.add(1, stray[word]);
      }
    }
    if (change != 0) charge(change, 1, values);
    if (!guessed_.empty()) score_guesses(place.links(rule), place, values);
    return change;
  }

  /// Each part was charged for its own balance, so a sum is charged in their place.
  State score(State change, std::span<const State> tails, FeatureValues& values) const {
    State balance = change;
    for (const State tail : tails) {
      if (tail == 0) continue;
      const State both = sum(balance, tail);
      if (const State shared = slots_in_use(balance) & slots_in_use(tail); shared != 0) {
        charge(balance & shared, -1, values);
        charge(tail & shared, -1, values);
        charge(both & shared, 1, values);
      }
      balance = both;
    }
    return balance;
  }

 private:
  static constexpr std::ptrdiff_t slots = 16;

  struct Carried {
    std::string text;
    WordId id;
    float lost;
    /// What each time too many costs, and the index of the value that this goes to.
    float surplus;
    std::uint32_t surplus_value;
  };
  /// A word of a guess, with its share of the guess's values. A rule may hold only some of a guess's words.
  struct GuessedWord {
    std::uint32_t position;
    std::string text;
    float share;
    float log_probability;
    bool is_split;
  };

  static float failure(float rate) { return std::log(std::clamp(1 - rate, 0.005F, 1.0F)); }
  static State bit_of(WordId word) { return State{1} << (word % 64); }
  static State sum(State first, State second) {
    constexpr State low_bits = 0x7777'7777'7777'7777;
    return ((first & low_bits) + (second & low_bits)) ^ ((first ^ second) & ~low_bits);
  }
  static State slots_in_use(State balance) {
    balance |= balance >> 2U;
    return ((balance | balance >> 1U) & 0x1111'1111'1111'1111) * 0xFU;
  }
  /// For a word of the vocabulary. It returns no_id if the word is not carried.
  WordId slot_of(WordId word) const {
    if ((id_bits_ & bit_of(word)) == 0) return no_id;
    const auto found = std::ranges::find(carried_, word, &Carried::id);
    return found == carried_.end() ? no_id : static_cast<WordId>(found - carried_.begin());
  }

  State step(std::ptrdiff_t slot) const {
    return slot < std::min(slots, std::ssize(carried_)) ? State{1} << (4 * slot) : 0;
  }

  void charge(State balance, double sign, FeatureValues& values) const {
    while (balance != 0) {
      const int slot = std::countr_zero(balance) / 4;
      const auto count = static_cast<int>((balance >> (4 * slot)) & 0xFU);
      balance &= ~(State{0xF} << (4 * slot));
      if (count < 8) {
        values.add(carried_[slot].surplus_value, sign * count * carried_[slot].surplus);
      } else {
        values.add(0, sign * (16 - count) * carried_[slot].lost);
      }
    }
  }

  /// Whether there are any.
  bool note_guesses(std::uint32_t position, std::string_view word);

  void score_guesses(std::span<const PlacedLink> links, const OwnWords& place, FeatureValues& values) const;

  const SurfaceModel* model_;
  const Vocabulary* target_words_;
  /// By target word: what it costs in a translation whose input lacks it.
  std::shared_ptr<const std::vector<float>> stray_;
  std::vector<Carried> carried_;
  /// The id of a carried token's text is its index in carried_.
  Vocabulary slots_;
  /// A filter of their ids.
  State id_bits_ = 0;
  /// By position: what covering the word adds to a balance.
  std::vector<State> steps_;
  /// These are in the order of their positions.
  std::vector<GuessedWord> guessed_;
};

}  // namespace graft

#ifndef GRAFT_COMPILED
#include "graft/features/detail/surface_definitions.hpp"
#endif
