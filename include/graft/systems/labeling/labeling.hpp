// Reads a Labeling off an aligned tree, for training.
#pragma once

#include <span>
#include <vector>

#include "graft/extract/ghkm.hpp"
#include "graft/systems/labeling/label.hpp"

namespace graft::labeling {

/// Every frontier node gets its minimal GHKM rule.
inline Labeling label_tree(const PhraseTree& tree, std::span<const WordId> target,
                           std::span<const Link> links, Attachment attachment = Attachment::top) {
  const GhkmFrontier frontier(tree, target.size(), links, attachment);
  Labeling labeling(tree.size());
  for (std::uint32_t node = 0; node < tree.size(); ++node) {
    if (!frontier.contains(node)) continue;
    labeling[node] = {true, frontier.minimal_rule(node).target};
    for (Symbol& symbol : labeling[node].target) {
      if (symbol.is_word()) symbol = Symbol::word(target[symbol.id()]);
    }
  }
  return labeling;
}

}  // namespace graft::labeling
