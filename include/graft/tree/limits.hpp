// How large one sentence may be. Past a limit, a tree throws LimitError and a reader throws BadLine.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

#include "graft/core/errors.hpp"

namespace graft {

/// It also bounds the children of one node, and the depth of a dependency tree.
inline constexpr std::size_t max_sentence_words = 1000;
/// Of a phrase tree. Binarising adds at most a level per word.
inline constexpr std::size_t max_tree_depth = 4000;
inline constexpr std::size_t max_tree_nodes = 10000;

namespace detail {

inline std::string past_limit(std::size_t limit, std::string_view unit) {
  return "the sentence has more than " + std::to_string(limit) + ' ' + std::string(unit) + "; split it";
}

inline void check_limit(std::size_t count, std::size_t limit, std::string_view unit) {
  if (count > limit) throw LimitError(past_limit(limit, unit));
}

}  // namespace detail
}  // namespace graft
