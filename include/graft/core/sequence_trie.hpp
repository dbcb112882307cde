// A trie from sequences of codes under 2^31 to numbers, built at once, to be stored and mapped. No sequence
// may be the start of another.
//
// It is one array. Most states have one way on, and take one cell: that code, with the next state right after
// it. A state with several is a marked count, the sorted codes, and their states. The state after a whole
// sequence holds its number.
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

  SequenceTrie() : cells_(std::vector{branch}) {}
  /// `codes_of(i)` gives distinct sequences in lexicographic order, and `number_of(i)` their numbers.
  template <std::invocable<std::uint32_t> Codes, std::invocable<std::uint32_t> Numbers = std::identity>
  SequenceTrie(std::uint32_t count, const Codes& codes_of, const Numbers& number_of = {}) {
    PagedVector<std::uint32_t> cells;
    std::vector<Subtrie> pending{{0, count, 0, no_id}};
    while (!pending.empty()) {
      auto [first, end, depth, pointer] = pending.back();
      pending.pop_back();
      if (pointer != no_id) cells[pointer] = static_cast<std::uint32_t>(cells.size());
      if (first < end) {
        const auto low = codes_of(first);
        const auto high = codes_of(end - 1);
        for (; depth < low.size() && low[depth] == high[depth]; ++depth) cells.push_back(low[depth]);
      }
      if (first + 1 == end) {
        cells.push_back(number_of(first));
        continue;
      }
      const std::size_t head = cells.size();
      const std::size_t first_way = pending.size();
      cells.push_back(branch);
      for (std::uint32_t sequence = first; sequence < end; ++sequence) {
        if (const std::uint32_t code = codes_of(sequence)[depth]; code != cells.back()) {
          cells.push_back(code);
          pending.push_back({sequence, sequence, depth + 1, 0});
        }
        ++pending.back().end;
      }
      for (Subtrie& way : std::span(pending).subspan(first_way)) {
        way.pointer = static_cast<std::uint32_t>(cells.size());
        cells.push_back(0);
        ++cells[head];
      }
    }
    if (cells.size() >= no_id) throw Error("a table would pass 2^32 items");
    cells_ = FlatArray<std::uint32_t>(std::move(cells));
  }

  /// The state after `code`, or no_id. This and codes() are not for the state after a whole sequence.
  std::uint32_t next(std::uint32_t state, std::uint32_t code) const {
    const std::uint32_t cell = cells_[state];
    if (cell < branch) return cell == code ? state + 1 : no_id;
    const std::size_t count = cell - branch;
    const auto ways = cells_.slice(state + std::size_t{1}, state + 1 + 2 * count);
    const auto codes = ways.first(count);
    // In a grammar, the first two codes are asked for most.
    const auto found = std::lower_bound(
        codes.begin(), count > 2 && code <= codes[1] ? codes.begin() + 2 : codes.end(), code);
    return found != codes.end() && *found == code ? ways[count + (found - codes.begin())] : no_id;
  }
  /// Those that lead on from the state, rising.
  std::span<const std::uint32_t> codes(std::uint32_t state) const {
    const std::uint32_t cell = cells_[state];
    const std::size_t after = state + std::size_t{1};
    return cell < branch ? cells_.slice(state, after) : cells_.slice(after, after + (cell - branch));
  }
  std::uint32_t number(std::uint32_t final_state) const { return cells_[final_state]; }

  template <Archive A>
  void serialize(A& archive) {
    archive(cells_);
  }

 private:
  static constexpr std::uint32_t branch = 1U << 31U;

  struct Subtrie {
    std::uint32_t first;
    std::uint32_t end;
    std::uint32_t depth;
    std::uint32_t pointer;  // The cell that is to hold its state.
  };

  FlatArray<std::uint32_t> cells_;
};

}  // namespace graft
