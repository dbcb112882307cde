// Gives every node at most two children, as Travatar does. To the right, (A b c d e) becomes
// (A b (A' c (A' d e))); to the left, (A (A' (A' b c) d) e).
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "graft/tree/phrase_tree.hpp"

namespace graft {

/// In the order of the names "none", "left", "right", for SettingList::choice.
enum class Binarisation { none, left, right };

/// Throws LimitError if the new nodes take the tree past a limit.
inline PhraseTree binarise(const PhraseTree& tree, Binarisation direction = Binarisation::right) {
  if (direction == Binarisation::none || tree.empty()) return tree;
  const bool right = direction == Binarisation::right;
  struct Visit {
    std::uint32_t node = 0;
    std::uint32_t done = 0;  // Children.
  };
  PhraseTreeBuilder builder;
  std::vector<Visit> path{{tree.root()}};
  while (!path.empty()) {
    const auto [node, done] = path.back();
    const auto children = tree.children(node);
    if (children.empty()) {
      builder.leaf(tree.label(node), tree.word(node));
      path.pop_back();
      continue;
    }
    const auto open_bar = [&, node = node] { builder.open(std::string(tree.label(node)) + '\''); };
    if (done == children.size()) {
      for (std::size_t bar = 2; right && bar < children.size(); ++bar) builder.close();
      builder.close();
      path.pop_back();
      continue;
    }
    if (done == 0) {
      builder.open(tree.label(node));
      for (std::size_t bar = 2; !right && bar < children.size(); ++bar) open_bar();
    } else if (right && done + 1 < children.size()) {
      open_bar();
    } else if (!right && done >= 2) {
      builder.close();
    }
    ++path.back().done;
    path.push_back({children[done]});
  }
  return builder.finish();
}

}  // namespace graft
