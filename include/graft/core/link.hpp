// Word alignment: a link joins a source position to a target position, both counted from 0.
#pragma once

#include <compare>
#include <cstdint>
#include <vector>

namespace graft {

struct Link {
  std::uint16_t source = 0;
  std::uint16_t target = 0;
  auto operator<=>(const Link&) const = default;
};

/// One sentence pair's links, sorted, none twice.
using Links = std::vector<Link>;

}  // namespace graft
