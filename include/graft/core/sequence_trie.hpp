// A trie that maps sequences of codes to numbers. A code is an integer below 2^31, and no sequence may be a
// prefix of another. The trie is built from all its sequences at once, and can be written to a file and
// memory-mapped from it. To look up a sequence, begin in the state `start`, call next() for each code, and
// pass the final state to number().
//
// The trie is one array of 32-bit cells, and a state is an index into that array. Most states have a single
// outgoing transition. Such a state takes one cell, which holds the code, and its successor begins in the
// next cell. A state with several transitions consists of their count with the top bit set, then their codes
// in ascending order, and then the states that they lead to. A final state, which is one that is reached by a
// whole sequence, holds the number of that sequence.
#pragma once

#include <algorithm>
#include <concepts>
#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "graft/core/flat_array.hpp"
#include "graft/core/interner.hpp"

namespace graft {

class SequenceTrie {
 public:
  static constexpr std::uint32_t start = 0;

  SequenceTrie() : cells_(std::vector{branch_bit}) {}
  /// Builds the trie of `count` sequences. `codes_of(i)` must return sequence i, and the sequences must be
  /// distinct and in lexicographic order. Sequence i is mapped to `number_of(i)`, which by default is i.
  template <std::invocable<std::uint32_t> Codes, std::invocable<std::uint32_t> Numbers = std::identity>
  SequenceTrie(std::uint32_t count, const Codes& codes_of, const Numbers& number_of = {}) {
    PagedVector<std::uint32_t> cells;
    std::vector<Subtrie> pending{{0, count, 0, no_id}};
    while (!pending.empty()) {
      auto [first, end, depth, parent_cell] = pending.back();
      pending.pop_back();
      if (parent_cell != no_id) cells[parent_cell] = static_cast<std::uint32_t>(cells.size());
      if (first < end) {
        const auto low = codes_of(first);
        const auto high = codes_of(end - 1);
        for (; depth < low.size() && low[depth] == high[depth]; ++depth) cells.push_back(low[depth]);
      }
      if (first + 1 == end) {
        cells.push_back(number_of(first));
        continue;
      }
      const std::size_t count_cell = cells.size();
      const std::size_t first_child = pending.size();
      cells.push_back(branch_bit);
      for (std::uint32_t sequence = first; sequence < end; ++sequence) {
        if (const std::uint32_t code = codes_of(sequence)[depth]; code != cells.back()) {
          cells.push_back(code);
          pending.push_back({sequence, sequence, depth + 1, 0});
        }
        ++pending.back().end;
      }
      for (Subtrie& child : std::span(pending).subspan(first_child)) {
        child.parent_cell = static_cast<std::uint32_t>(cells.size());
        cells.push_back(0);
        ++cells[count_cell];
      }
    }
    if (cells.size() >= no_id) throw Error("a table would pass 2^32 items");
    cells_ = FlatArray<std::uint32_t>(std::move(cells));
  }

  /// Returns the state that `code` leads to from `state`, or no_id if there is no such transition. `state`
  /// must not be a final state.
  std::uint32_t next(std::uint32_t state, std::uint32_t code) const {
    const std::uint32_t cell = cells_[state];
    if (cell < branch_bit) return cell == code ? state + 1 : no_id;
    const std::size_t count = cell - branch_bit;
    const auto transitions = cells_.slice(state + std::size_t{1}, state + 1 + 2 * count);
    const auto codes = transitions.first(count);
    if (count == 0) return no_id;
    // In the trie of a grammar, most look-ups are for a state's two lowest codes. The others take a binary
    // search that has no branch to mispredict.
    std::size_t at = 0;
    for (std::size_t left = count > 2 && code <= codes[1] ? 2 : count; left > 1;) {
      const std::size_t half = left / 2;
      left -= half;
      at += codes[at + half] <= code ? half : 0;
    }
    return codes[at] == code ? transitions[count + at] : no_id;
  }
  /// Returns the codes of the transitions out of `state`, in ascending order. `state` must not be a final
  /// state.
  [[gnu::always_inline]] std::span<const std::uint32_t> codes(std::uint32_t state) const {
    const std::uint32_t cell = cells_[state];
    const std::size_t after = state + std::size_t{1};
    return cell < branch_bit ? cells_.slice(state, after) : cells_.slice(after, after + (cell - branch_bit));
  }
  void prefetch(std::uint32_t state) const { cells_.prefetch(state); }
  std::uint32_t number(std::uint32_t final_state) const { return cells_[final_state]; }

  template <Archive A>
  void serialize(A& archive) {
    archive(cells_);
  }

 private:
  static constexpr std::uint32_t branch_bit = 1U << 31U;

  /// A part of the trie that is still to be built. It holds the sequences from `first` up to, but not
  /// including, `end`, which agree in their first `depth` codes.
  struct Subtrie {
    std::uint32_t first;
    std::uint32_t end;
    std::uint32_t depth;
    std::uint32_t parent_cell;  // The index of the cell that will point to the subtrie; no_id for the root.
  };

  FlatArray<std::uint32_t> cells_;
};

}  // namespace graft
