// The source words whose translations each node of a forest holds, as runs of neighbours. A partly arranged
// subtree has gaps, so its span cannot tell a feature which words it has placed.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <vector>

#include "graft/core/arena.hpp"
#include "graft/search/forest_shape.hpp"

namespace graft::dependency {

/// The runs are kept in the arena, which must outlive it.
class PlacedWords {
 public:
  using Runs = std::span<const WordSpan>;

  explicit PlacedWords(Arena& arena) : arena_(&arena) {}

  Runs of(NodeId node) const { return node < runs_.size() ? runs_[node] : Runs(); }

  /// Gives a node these words and those of these other nodes, unless it has words already. The edges of a
  /// node differ at most in words that they delete.
  void settle(NodeId node, std::span<const std::uint32_t> words, std::span<const NodeId> below) {
    if (!of(node).empty()) return;
    joined_.clear();
    for (const std::uint32_t word : words) joined_.push_back({word, word + 1});
    for (const NodeId other : below) joined_.insert(joined_.end(), of(other).begin(), of(other).end());
    std::ranges::sort(joined_, {}, &WordSpan::begin);
    std::size_t count = 0;
    for (const WordSpan run : joined_) {
      if (count > 0 && run.begin <= joined_[count - 1].end) {
        joined_[count - 1].end = std::max(joined_[count - 1].end, run.end);
      } else {
        joined_[count++] = run;
      }
    }
    joined_.resize(count);
    runs_.resize(std::max<std::size_t>(runs_.size(), node + 1));
    runs_[node] = arena_->copy(joined_);
  }

  /// Returns an array with the runs of each node.
  const Runs* of_each(std::span<const NodeId> nodes) const {
    const std::span<Runs> all = arena_->allocate<Runs>(nodes.size());
    std::ranges::transform(nodes, all.begin(), [&](NodeId node) { return of(node); });
    return all.data();
  }

 private:
  Arena* arena_;
  std::vector<Runs> runs_;
  std::vector<WordSpan> joined_;
};

}  // namespace graft::dependency
