// The longer functions of features/marks.hpp.
#pragma once

#include "graft/features/marks.hpp"

namespace graft {

namespace detail {

/// The positions of a pair of marks in the input. One of them is no_id if the other has no partner.
struct InputPair {
  PairedMark mark;
  std::uint32_t opening;
  std::uint32_t closing;

  bool is_whole() const { return opening != no_id && closing != no_id; }
};

/// A closing mark takes the last open mark of its pair.
inline std::vector<InputPair> input_pairs(const MarkTable& marks, const SourceSentence& sentence) {
  std::vector<InputPair> pairs;
  std::array<std::vector<std::size_t>, PairedMark::most_pairs> open;
  for (std::uint32_t position = 0; position < sentence.size(); ++position) {
    const PairedMark mark = marks.of(sentence.word(position));
    if (!mark) continue;
    std::vector<std::size_t>& waiting = open[mark.pair()];
    const bool closes = !waiting.empty() && mark.may_close() &&
                        (!mark.may_open() || pairs[waiting.back()].mark.role() == PairedMark::either);
    if (closes) {
      pairs[waiting.back()].closing = position;
      waiting.pop_back();
    } else if (mark.may_open()) {
      waiting.push_back(pairs.size());
      pairs.push_back({mark, position, no_id});
    } else {
      pairs.push_back({mark, no_id, position});
    }
  }
  // A lone mark that could do either is taken to close if it is in the second half of the sentence.
  for (InputPair& pair : pairs) {
    if (!pair.is_whole() && pair.mark.role() == PairedMark::either && pair.opening > sentence.size() / 2)
      std::swap(pair.opening, pair.closing);
  }
  return pairs;
}

/// Returns a bound on the number of marks that lack their partners within any one span of the input.
inline std::size_t most_unpartnered(std::span<const InputPair> pairs) {
  std::size_t deepest = 0;
  std::size_t lone = 0;
  for (const InputPair& inner : pairs) {
    const auto encloses = [&](const InputPair& outer) {
      return outer.is_whole() && outer.opening <= inner.opening && inner.opening < outer.closing;
    };
    deepest = std::max(deepest, static_cast<std::size_t>(std::ranges::count_if(pairs, encloses)));
    lone += inner.is_whole() ? 0 : 1;
  }
  return 2 * deepest + lone;
}

}  // namespace detail

GRAFT_DEFINITION MarkFeature::MarkFeature(const PairedMarks& marks, const Vocabulary& target_words)
    : marks_(&marks),
      by_word_(std::make_shared<const std::vector<PairedMark>>(marks.target.by_word(target_words))) {}

GRAFT_DEFINITION std::optional<MarkFeature> MarkFeature::of(const SurfaceModel& model,
                                                            const Vocabulary& target_words) {
  return model.marks.empty() ? std::nullopt : std::optional(MarkFeature(model.marks, target_words));
}

GRAFT_DEFINITION NamedWeights MarkFeature::with_defaults(const SurfaceModel& model, NamedWeights weights) {
  if (!model.marks.empty()) weights.try_emplace(names[0], -2.0);
  return weights;
}

GRAFT_DEFINITION void MarkFeature::begin(const SourceSentence& sentence) {
  const std::vector<detail::InputPair> pairs = detail::input_pairs(marks_->source, sentence);
  follows_sentence_ = pairs.size() <= most_input_pairs && detail::most_unpartnered(pairs) <= most_waiting;
  bits_.clear();
  bits_of_pair_ = {};
  partnered_ = symmetric_ = 0;
  if (pairs.empty() || !follows_sentence_) return;
  bits_.resize(sentence.size());
  for (std::size_t number = 0; number < pairs.size(); ++number) {
    const detail::InputPair& pair = pairs[number];
    const std::uint64_t opening_bit = std::uint64_t{1} << (2 * number);
    if (pair.opening != no_id) bits_[pair.opening] = opening_bit;
    if (pair.closing != no_id) bits_[pair.closing] = opening_bit << 1U;
    bits_of_pair_[pair.mark.pair()] |= 3 * opening_bit;
    if (pair.is_whole()) partnered_ |= 3 * opening_bit;
    if (marks_->target.is_symmetric(pair.mark.pair())) symmetric_ |= 3 * opening_bit;
  }
}

GRAFT_DEFINITION const MarkFeature::Effect* MarkFeature::effect_of(std::uint64_t covered, Arena& arena,
                                                                   FeatureValues& values,
                                                                   const OwnWords& place) {
  State own{0, without_whole_pairs(covered)};
  const double no_weight = 0;
  FeatureValues ignored(&no_weight);
  std::size_t kept = 0;
  for (const Symbol symbol : target_) {
    if (symbol.is_variable()) {
      target_[kept++] = symbol;
    } else if (const PairedMark mark = mark_of(symbol.id(), place)) {
      target_[kept++] = Symbol::word(mark.byte());
      append(own.waiting, mark, ignored);
    }
  }
  const Mismatch found = mismatch(own);
  const Effect effect{own.covered, arena.copy(std::span(target_).first(kept)),
                      guidance * (found.surplus + found.missing)};
  values.add(0, effect.charge);
  return arena.copy(std::array{effect}).data();
}

GRAFT_DEFINITION MarkFeature::Mismatch MarkFeature::mismatch(const State& state) const {
  Mismatch found;
  std::uint64_t expected = state.covered;
  for (std::uint64_t waiting = state.waiting; waiting != 0; waiting >>= 8U) {
    const PairedMark mark = PairedMark::from_byte(static_cast<std::uint8_t>(waiting));
    const std::uint64_t of_role =
        (mark.may_open() ? opening_bits : 0) | (mark.may_close() ? ~opening_bits : 0);
    std::uint64_t fitting = expected & bits_of_pair_[mark.pair()] & of_role;
    if ((fitting & partnered_) != 0) fitting &= partnered_;
    found.surplus += fitting == 0 ? 1 : 0;
    expected ^= fitting & -fitting;
  }
  // A lone mark of the input need not be kept. Two symmetric marks may have been taken for a pair.
  expected &= partnered_;
  found.missing = std::popcount(expected & ~symmetric_) + std::popcount(expected & symmetric_) % 2;
  return found;
}

}  // namespace graft
