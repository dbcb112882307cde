// What an arranger works on: a sentence's forest as it grows, and the heads that have children to place.
#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include "graft/dependency/orderings.hpp"
#include "graft/dependency/rule_writer.hpp"
#include "graft/learn/context_lexicon.hpp"
#include "graft/surface/surface_model.hpp"

namespace graft::dependency {

/// The sentence's forest as it grows, and what arranging a head needs to add to it.
struct SentenceParts {
  const SourceTree& tree;
  Forest<Rule>& forest;
  RuleWriter writer;
  /// For pruning. The forest keeps it for the context feature.
  ContextLexicon::Sentence& context;
  /// By source word: the node that translates its subtree.
  std::vector<NodeId> subtrees;

  /// A set of one head's children that wildcard pairs translate together, as a node for either side or both.
  struct Group {
    BothSides<ItemSet> children;
    BothSides<NodeId> nodes;
  };
  /// By source word.
  std::vector<std::vector<Group>> groups;
  const SurfaceModel& surface;
  /// By source word: the root of its likeliest translation alone.
  std::vector<TargetWord> likeliest_roots = std::vector<TargetWord>(tree.size());
  /// Whether the tree is one of a forest's, and not its best.
  bool is_rival_parse = false;

  /// Puts a group of `centre` in place of its children, and says whether the arrangement had them all. On a
  /// side where it had none of them, the group's words go next to the head.
  bool substitute(const Group& group, std::uint32_t centre, Arrangement& arrangement) const {
    const auto children = tree.children(centre);
    const ItemSet members = group.children[left] | group.children[right];
    const auto is_member = [&](const Arrangement::Piece& piece) {
      const auto found = std::ranges::find(children, piece.child);
      return found != children.end() && ((members >> (found - children.begin())) & 1U) != 0;
    };
    std::size_t removed = 0;
    for (const Side side : {left, right}) {
      auto& pieces = arrangement.sides[side];
      const auto nearest = std::ranges::find_if(pieces, is_member);
      const std::ptrdiff_t at = nearest == pieces.end() ? 0 : nearest - pieces.begin();
      removed += std::erase_if(pieces, is_member);
      if (group.nodes[side] != no_id) pieces.insert(pieces.begin() + at, {.node = group.nodes[side]});
    }
    return std::cmp_equal(removed, std::popcount(members));
  }
};

/// An open word of a pair, to be arranged with its uncovered children.
struct OpenHead {
  const Application* pair;
  std::uint32_t word;
  /// The pair's scores, if they are to go on this word's rule.
  Columns columns{};
  /// The pair's, over its words alone.
  float gain = 0;
};

}  // namespace graft::dependency
