// The treelet paper's greedy ordering. For each number of uncovered children on the left, it fills the places
// outwards from the head, each with the modifier that the order model finds likeliest there. It judges a
// child by the root of its likeliest translation; the search then scores the roots that are really used.
#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "graft/dependency/sentence_parts.hpp"

namespace graft::dependency {

class GreedyArranger {
 public:
  explicit GreedyArranger(SentenceParts& parts) : parts_(parts) {}

  void arrange(std::span<const OpenHead> heads, NodeId whole) {
    for (const OpenHead& head : heads) {
      std::vector<std::uint32_t> children;
      for (const auto& child : head.pair->free_children()) {
        if (child.under == head.word) children.push_back(child.node);
      }
      for (std::size_t on_left = 0; on_left <= children.size(); ++on_left) {
        arrangement_.reset(head.pair, {.word = head.word});
        arrangement_.narrowing = static_cast<std::uint32_t>(children.size());
        unplaced_ = children;
        fill(head, left, on_left);
        fill(head, right, children.size() - on_left);
        write(head, whole);
      }
    }
  }

 private:
  /// With the pair's own modifiers, which keep their order, and `count` of the unplaced children.
  void fill(const OpenHead& head, Side side, std::size_t count) {
    std::vector<std::uint32_t> own;
    head.pair->for_each_modifier(head.word, side == right, [&](std::uint32_t word) { own.push_back(word); });
    auto& pieces = arrangement_.sides[side];
    const auto score = [&](TargetWord modifier) {
      const int place = static_cast<int>(pieces.size()) + 1;
      return parts_.writer.order_score(head.pair->target_word(head.word), modifier,
                                       side == right ? place : -place);
    };
    const auto child_score = [&](std::uint32_t child) { return score(parts_.likeliest_roots[child]); };
    for (auto next = own.begin(); count > 0 || next != own.end();) {
      const auto best = std::ranges::max_element(unplaced_, {}, child_score);
      if (count == 0 || (next != own.end() && score(head.pair->target_word(*next)) >= child_score(*best))) {
        pieces.push_back({.word = *next++});
        continue;
      }
      pieces.push_back({.node = parts_.subtrees[*best], .child = *best});
      unplaced_.erase(best);
      --count;
    }
  }

  void write(const OpenHead& head, NodeId whole) {
    parts_.writer.write(whole, arrangement_, head.columns.values);
    const std::uint32_t centre = (*head.pair)[head.word].centre;
    for (const auto& group : parts_.groups[centre]) {
      Arrangement grouped = arrangement_;
      if (parts_.substitute(group, centre, grouped)) parts_.writer.write(whole, grouped, head.columns.values);
    }
  }

  SentenceParts& parts_;
  Arrangement arrangement_;
  std::vector<std::uint32_t> unplaced_;
};

}  // namespace graft::dependency
