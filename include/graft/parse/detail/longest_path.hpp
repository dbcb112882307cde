// The sentence that stands in for a lattice where a model can read only one sequence of words.
#pragma once

#include <algorithm>
#include <cstdint>
#include <string_view>
#include <vector>

#include "graft/parse/word_lattice.hpp"

namespace graft::detail {

struct LongestPath {
  /// The lattice must not be empty, and must outlive `words`.
  explicit LongestPath(const WordLattice& lattice) : columns(lattice.state_count()) {
    std::vector<const LatticeArc*> deepest(lattice.state_count());
    for (const LatticeArc& arc : lattice.arcs()) {
      if (columns[arc.from] < columns[arc.to]) continue;
      columns[arc.to] = columns[arc.from] + 1;
      deepest[arc.to] = &arc;
    }
    for (std::uint32_t state = lattice.state_count() - 1; state > 0; state = deepest[state]->from)
      words.emplace_back(deepest[state]->word);
    std::ranges::reverse(words);
  }

  std::vector<std::string_view> words;
  /// For each state, the most words on any path to it, which is its place among `words`.
  std::vector<std::uint32_t> columns;
};

}  // namespace graft::detail
