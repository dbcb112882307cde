// Word alignment: a link joins a source position to a target position, both counted from 0.
#pragma once

#include <compare>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "graft/core/version.hpp"

namespace graft {

struct Link {
  std::uint16_t source = 0;
  std::uint16_t target = 0;
  auto operator<=>(const Link&) const = default;
};

/// One sentence pair's links, sorted, none twice.
using Links = std::vector<Link>;

/// The links of one source word to each of this many target words.
[[nodiscard]] inline Links links_from_one(std::size_t targets) {
  Links links(targets);
  for (std::size_t target = 0; target < targets; ++target)
    links[target].target = static_cast<std::uint16_t>(target);
  return links;
}

/// The words on each side of a sentence pair.
struct PairLengths {
  std::size_t source = 0;
  std::size_t target = 0;
};

/// The links of each pair of a corpus, such as a vector or a Packed.
template <class R>
concept LinkRows = requires(const R& rows, std::size_t pair) {
  { std::size(rows) } -> std::convertible_to<std::size_t>;
  { rows[pair] } -> std::convertible_to<Links>;
};

}  // namespace graft
