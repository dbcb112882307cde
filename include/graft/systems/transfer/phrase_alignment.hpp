// Phrase alignment (Imamura, Okuma and Sumita 2005, section 4.1): the pairs of nodes that hold the same sure
// links. Where several pairs hold the same ones, that with the most possible links is taken, then that with
// the fewest possible links leading out of it, then the highest. A pair of words always stands, under it.
#pragma once

#include <algorithm>
#include <cstdint>
#include <map>
#include <span>
#include <tuple>
#include <vector>

#include "graft/core/link.hpp"
#include "graft/tree/phrase_tree.hpp"

namespace graft::transfer {

/// A node of the source tree, and the node of the target tree that it is aligned to.
struct NodePair {
  std::uint32_t source;
  std::uint32_t target;
  auto operator<=>(const NodePair&) const = default;
};

namespace detail {

inline bool holds(WordSpan span, std::uint32_t position) {
  return span.begin <= position && position < span.end;
}
inline bool holds(WordSpan outer, WordSpan inner) {
  return outer.begin <= inner.begin && inner.end <= outer.end;
}

/// The number of nodes, without a ROOT that only wraps the sentence's own top node.
inline std::uint32_t proper_size(const PhraseTree& tree) {
  const bool wrapped =
      !tree.empty() && tree.label(tree.root()) == root_label && tree.children(tree.root()).size() == 1;
  return tree.size() - (wrapped ? 1 : 0);
}

struct Rivals {
  std::vector<std::uint32_t> source;
  std::vector<std::uint32_t> target;
};

/// Groups the nodes of both trees, lowest first, by the sure links that they hold.
inline std::vector<Rivals> group_by_links(const PhraseTree& source, const PhraseTree& target,
                                          std::span<const Link> sure) {
  std::map<std::vector<Link>, Rivals> groups;
  std::vector<Link> held;
  const auto enter = [&](const PhraseTree& tree, std::uint16_t Link::* end, auto side) {
    for (std::uint32_t node = 0; node < proper_size(tree); ++node) {
      held.clear();
      for (const Link link : sure) {
        if (holds(tree.span(node), link.*end)) held.push_back(link);
      }
      if (!held.empty()) (groups[held].*side).push_back(node);
    }
  };
  enter(source, &Link::source, &Rivals::source);
  enter(target, &Link::target, &Rivals::target);
  std::vector<Rivals> matched;
  for (auto& [links, rivals] : groups) {
    if (!rivals.source.empty() && !rivals.target.empty()) matched.push_back(std::move(rivals));
  }
  return matched;
}

}  // namespace detail

/// A pair comes after the pairs under it. `possible` may repeat the sure links.
inline std::vector<NodePair> align_phrases(const PhraseTree& source, const PhraseTree& target,
                                           std::span<const Link> sure, std::span<const Link> possible) {
  const auto merit = [&](NodePair pair) {
    int inside = 0;
    int crossing = 0;
    for (const Link link : possible) {
      const bool from = detail::holds(source.span(pair.source), link.source);
      const bool to = detail::holds(target.span(pair.target), link.target);
      inside += from && to ? 1 : 0;
      crossing += from != to ? 1 : 0;
    }
    return std::tuple(inside, -crossing, pair);
  };
  std::vector<NodePair> pairs;
  for (const detail::Rivals& rivals : detail::group_by_links(source, target, sure)) {
    const NodePair lowest{rivals.source.front(), rivals.target.front()};
    auto best = merit(lowest);
    for (const std::uint32_t from : rivals.source) {
      for (const std::uint32_t to : rivals.target) best = std::max(best, merit({from, to}));
    }
    pairs.push_back(std::get<NodePair>(best));
    if (pairs.back() != lowest && source.is_leaf(lowest.source) && target.is_leaf(lowest.target)) {
      pairs.push_back(lowest);
    }
  }
  std::ranges::sort(pairs);
  return pairs;
}

}  // namespace graft::transfer
