// Phrases that a translation must have, and must not have. To decode under them, see search/constrained.hpp.
#pragma once

#include <algorithm>
#include <string>
#include <string_view>
#include <vector>

#include "graft/core/flat_array.hpp"
#include "graft/core/tokens.hpp"

namespace graft {

/// A phrase is one or more whole tokens, side by side, written with spaces between them.
struct Constraints {
  std::vector<std::string> require{};
  std::vector<std::string> forbid{};

  template <Archive A>
  void serialize(A& archive) {
    archive(require, forbid);
  }
};

/// Whether the phrase's tokens stand side by side among the words.
template <TokenRange Words>
[[nodiscard]] bool has_phrase(const Words& words, std::string_view phrase) {
  const std::string text = join_tokens(words);
  const std::vector<std::string_view> tokens = split_tokens(text);
  return !std::ranges::search(tokens, split_tokens(phrase)).empty();
}

/// Whether the words have every required phrase, and no forbidden one.
template <TokenRange Words>
[[nodiscard]] bool obeys(const Words& words, const Constraints& constraints) {
  const auto occurs = [&](const std::string& phrase) { return has_phrase(words, phrase); };
  return std::ranges::all_of(constraints.require, occurs) && std::ranges::none_of(constraints.forbid, occurs);
}

}  // namespace graft
