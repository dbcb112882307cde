// Cuts a sentence that is too long for the parser into pieces.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "graft/core/version.hpp"

namespace graft::detail {

/// Few sentences of a treebank are longer, so a parser has not learnt how to join more words than this.
inline constexpr std::size_t longest_parsed_piece = 120;

/// Returns the lengths of the pieces, given how likely each word is to end a sentence. A long line is cut
/// after every word that usually does, and a piece that is still too long at its likeliest place.
inline std::vector<std::uint32_t> piece_lengths(std::span<const float> ending_shares) {
  const bool is_long = ending_shares.size() > longest_parsed_piece;
  std::vector<std::uint32_t> lengths;
  for (std::span<const float> rest = ending_shares; !rest.empty(); rest = rest.subspan(lengths.back())) {
    const auto ends_sentence = [&](std::size_t length) {
      return is_long && rest[length - 1] > 0.5F && rest[length] <= 0.5F;
    };
    std::size_t length = 1;
    while (length < rest.size() && length <= longest_parsed_piece && !ends_sentence(length)) ++length;
    if (length > longest_parsed_piece) {
      const auto places = rest.subspan(longest_parsed_piece / 4, longest_parsed_piece / 2);
      length = &*std::ranges::max_element(places) - rest.data() + 1;
    }
    lengths.push_back(static_cast<std::uint32_t>(length));
  }
  return lengths;
}

}  // namespace graft::detail
