// What an NgramModel keeps of a phrase.
#pragma once

#include <cstdint>

#include "graft/core/version.hpp"

namespace graft {

/// All that a phrase's neighbours can see of it. LmState{} is the empty phrase.
struct LmState {
  /// Twice the id of the prefix whose probabilities can still change, plus 1 if the phrase is closed: it has
  /// further words, and no n-gram from the left reaches them.
  std::uint32_t left = 0;
  /// The id of the longest suffix that can matter to following words.
  std::uint32_t right = 0;

  bool operator==(const LmState&) const = default;
};

/// A phrase's state, and the log10 score that making it added.
struct LmScored {
  LmState state;
  float score = 0;
};

}  // namespace graft
