// Keeps brackets and quotation marks in pairs, in any system whose edges have positions. The model must
// outlive the feature.
//
//   unpairedmarks   the marks of the translation that are left when all properly nested pairs are taken out,
//                   less those that the input has unpaired too
//
// The value is known only for a whole sentence. Until then, a hypothesis is expected to leave open just the
// pairs that its input words leave open, and the search is guided by how far it is from that. The value is 0
// for an input that has more than 32 pairs, or nests them more than four deep.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <iterator>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "graft/search/feature.hpp"
#include "graft/search/weights.hpp"
#include "graft/surface/surface_model.hpp"

namespace graft {

/// The value above. Its state is nearly always the same within a node, so it hardly keeps hypotheses apart.
class MarkFeature {
 public:
  static constexpr bool refines_ranking = true;

  struct State {
    /// The marks of the translation that still lack a partner, a byte each, with the last in the lowest.
    std::uint64_t waiting = 0;
    /// The input's marks that are covered while their partners are not. The n-th pair has the bits 2n, for
    /// its opening mark, and 2n + 1.
    std::uint64_t covered = 0;
  };
  /// What a rule does to the state. Most rules have no marks and keep their variables in order, and for them
  /// prepare() returns null.
  struct Effect {
    std::uint64_t covered;
    /// The target side without its other words. The id of a word is the byte of its mark.
    std::span<const Symbol> target;
    int charge;
  };
  static constexpr std::array names{"unpairedmarks"};

  /// `target_words` is the forests' vocabulary.
  MarkFeature(const PairedMarks& marks, const Vocabulary& target_words);
  MarkFeature(const PairedMarks&&, const Vocabulary&) = delete;

  /// Nothing for a model that has no paired marks, as imported and older ones have not.
  [[nodiscard]] static std::optional<MarkFeature> of(const SurfaceModel& model,
                                                     const Vocabulary& target_words);
  /// Adds a default for its weight if that is missing.
  [[nodiscard]] static NamedWeights with_defaults(const SurfaceModel& model, NamedWeights weights);

  void begin(const SourceSentence& sentence);

  /// The rule is charged for its own mismatch, so that a bundle's rules are ranked by it.
  template <Rule R>
  const Effect* prepare(const R& rule, Arena& arena, FeatureValues& values, const OwnWords& place) {
    if (!follows_sentence_) return nullptr;
    std::uint64_t covered = 0;
    if (!bits_.empty()) {
      for (const std::uint32_t position : place.words()) covered |= bits_.at(position);
    }
    bool is_plain = covered == 0;
    std::uint32_t variables = 0;
    for (const Symbol symbol : rule.target())
      is_plain &= symbol.is_word() ? !mark_of(symbol.id(), place) : symbol.id() == variables++;
    if (is_plain) return nullptr;
    target_.clear();
    std::ranges::copy(rule.target(), std::back_inserter(target_));
    return effect_of(covered, arena, values, place);
  }

  /// The rule's charge is taken back, since estimate() and finish() judge the whole hypothesis.
  static State score(const Effect* effect, std::span<const State> tails, FeatureValues& values) {
    State state{0, effect == nullptr ? 0 : effect->covered};
    for (const State& tail : tails) state.covered |= tail.covered;
    state.covered = without_whole_pairs(state.covered);
    if (effect == nullptr) {
      for (const State& tail : tails) append_all(state.waiting, tail.waiting, values);
      return state;
    }
    values.add(0, -effect->charge);
    for (const Symbol symbol : effect->target)
      append_all(state.waiting, symbol.is_word() ? symbol.id() : tails[symbol.id()].waiting, values);
    return state;
  }

  void estimate(const State& state, FeatureValues& values) const {
    if ((state.waiting | state.covered) == 0) return;
    const Mismatch found = mismatch(state);
    values.add(0, guidance * (found.surplus + found.missing));
  }

  void finish(const State& state, FeatureValues& values) const { values.add(0, mismatch(state).surplus); }

 private:
  static constexpr std::uint64_t opening_bits = 0x5555'5555'5555'5555;
  /// How many times the estimates overstate a mismatch. A hypothesis that has one seldom gets rid of it, so
  /// it should leave the beam early.
  static constexpr int guidance = 6;
  static constexpr std::size_t most_waiting = 8;
  static constexpr std::size_t most_input_pairs = 32;

  /// How a state's waiting marks differ from those that its covered marks lead one to expect.
  struct Mismatch {
    int surplus = 0;
    int missing = 0;
  };

  static std::uint64_t without_whole_pairs(std::uint64_t covered) {
    return covered & ~((covered & covered >> 1U & opening_bits) * 3);
  }

  /// If the state is full, its first mark is given up as unpaired.
  static void append(std::uint64_t& waiting, PairedMark mark, FeatureValues& values) {
    if (PairedMark::from_byte(static_cast<std::uint8_t>(waiting)).is_closed_by(mark)) {
      waiting >>= 8U;
      return;
    }
    if (waiting >> 8 * (most_waiting - 1) != 0) values.add(0, 1);
    waiting = waiting << 8U | mark.byte();
  }
  static void append_all(std::uint64_t& waiting, std::uint64_t later, FeatureValues& values) {
    if (waiting == 0 || later == 0) {
      waiting |= later;
      return;
    }
    for (int shift = (63 - std::countl_zero(later)) / 8 * 8; shift >= 0; shift -= 8)
      append(waiting, PairedMark::from_byte(static_cast<std::uint8_t>(later >> shift)), values);
  }

  PairedMark mark_of(WordId word, const OwnWords& place) const {
    return word < by_word_->size() ? (*by_word_)[word] : marks_->target.of(place.spell(word));
  }

  /// The rule's target side is in `target_`.
  const Effect* effect_of(std::uint64_t covered, Arena& arena, FeatureValues& values, const OwnWords& place);

  Mismatch mismatch(const State& state) const;

  const PairedMarks* marks_;
  std::shared_ptr<const std::vector<PairedMark>> by_word_;
  bool follows_sentence_ = true;
  /// By position: the word's bit in State::covered. It is empty if the input has no marks.
  std::vector<std::uint64_t> bits_;
  /// By target pair: the bits of the input's marks that are translated as it.
  std::array<std::uint64_t, PairedMark::most_pairs> bits_of_pair_{};
  /// The bits of the input's marks that have a partner.
  std::uint64_t partnered_ = 0;
  /// The bits of those whose translations look the same whether they open or close.
  std::uint64_t symmetric_ = 0;
  std::vector<Symbol> target_;
};

}  // namespace graft

#ifndef GRAFT_COMPILED
#include "graft/features/detail/marks_definitions.hpp"
#endif
