// Finds the content head of each phrase from its labels: the noun of a PP, the main verb under an auxiliary.
// Penn and Universal Dependencies tags are understood; with others, a phrase's last child heads it.
#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

#include "graft/tree/detail/word_roles.hpp"
#include "graft/tree/phrase_tree.hpp"

namespace graft::labeling::detail {

using graft::detail::WordKind;

inline WordKind kind_of_phrase(std::string_view label) {
  if (label.starts_with("ADJP")) return WordKind::adjective;
  if (label.starts_with("ADVP")) return WordKind::adverb;
  if (label.starts_with("NP") || label.starts_with("PP")) return WordKind::noun;
  return label.starts_with("VP") || label.starts_with('S') ? WordKind::verb : WordKind::unknown;
}

/// The head leaf of each node.
inline std::vector<std::uint32_t> find_heads(const PhraseTree& tree) {
  std::vector<std::uint32_t> heads(tree.size());
  std::vector<WordKind> kinds(tree.size());  // Of a node's head.
  for (std::uint32_t node = 0; node < tree.size(); ++node) {
    if (tree.is_leaf(node)) {
      heads[node] = node;
      kinds[node] = graft::detail::kind_from_tag(tree.label(node));
      continue;
    }
    const WordKind wanted = kind_of_phrase(tree.label(node));
    int best = -1;
    bool after_word = false;
    for (const std::uint32_t child : tree.children(node)) {
      const std::string_view label = tree.label(child);
      int merit = kinds[child] == WordKind::punctuation ? 0 : 1;
      if (kinds[child] == wanted && wanted != WordKind::unknown) merit = label.starts_with("PP") ? 2 : 3;
      // Of equals the last wins, but not once a phrase has the head: what follows that is a modifier.
      const bool replaces =
          wanted == WordKind::verb ? after_word && label == "VP" : tree.is_leaf(child) || after_word;
      if (merit > best || (merit == best && (merit < 2 || replaces))) {
        best = merit;
        heads[node] = heads[child];
        kinds[node] = kinds[child];
      }
      after_word = tree.is_leaf(child);
    }
  }
  return heads;
}

}  // namespace graft::labeling::detail
