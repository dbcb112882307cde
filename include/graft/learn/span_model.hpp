// How likely a span of source words is to translate as a unit, by the words and word classes at its two
// edges. extract/span_trainer.hpp trains one. Any number of threads may query it.
#pragma once

#include <cstdint>
#include <span>

#include "graft/learn/maxent.hpp"
#include "graft/learn/tagged_words.hpp"

namespace graft {

struct SpanModel {
  /// By word, and last that of unknown words. Empty if the model was left out.
  FlatArray<std::uint32_t> classes;
  MaxEnt units;

  [[nodiscard]] bool empty() const { return classes.empty(); }
  /// An unknown word is no_id.
  [[nodiscard]] TaggedWords read(std::span<const WordId> words) const { return {words, classes}; }
  [[nodiscard]] float log_probability(const TaggedWords& words, std::uint32_t begin,
                                      std::uint32_t end) const {
    return units.log_probability(words.span_features(begin, end), true);
  }

  template <Archive A>
  void serialize(A& archive) {
    archive(classes, units);
  }
};

}  // namespace graft
