// Projects a source dependency tree through word links onto the target sentence (Quirk, Menezes and Cherry
// 2005, section 2.2). Any links will do: a target word with several belongs to the highest of its sources.
#pragma once

#include <algorithm>
#include <concepts>
#include <cstdint>
#include <vector>

#include "graft/core/link.hpp"
#include "graft/tree/dependency_tree.hpp"

namespace graft {

struct Projection {
  /// By target word. Several have no_id, and so hang from a dummy root, if the source root has no link.
  std::vector<std::uint32_t> heads;
  /// By target word: the source word that it belongs to, or no_id.
  std::vector<std::uint32_t> sources;
  /// By source word: the target word that stands for it, or no_id.
  std::vector<std::uint32_t> anchors;

  template <Archive A>
  void serialize(A& archive) {
    archive(heads, sources, anchors);
  }
};

/// Of a source word's targets, the one with the highest preference(source, target) heads the others.
template <class P>
concept HeadPreference = std::totally_ordered<std::invoke_result_t<const P&, std::uint32_t, std::uint32_t>>;

/// Preferences that make the last, or the first, of a word's target words their head.
inline constexpr auto rightmost_head = [](std::uint32_t /*source*/, std::uint32_t target) { return target; };
inline constexpr auto leftmost_head = [](std::uint32_t /*source*/, std::uint32_t target) { return ~target; };

namespace detail {

/// An unlinked word goes under the lower end of the shortest arc over it, or else under the nearest linked
/// word.
inline void attach_unlinked(Projection& projection) {
  const auto size = static_cast<std::uint32_t>(projection.heads.size());
  const auto distance = [](std::uint32_t a, std::uint32_t b) { return a < b ? b - a : a - b; };
  for (std::uint32_t word = 0; word < size; ++word) {
    if (projection.sources[word] != no_id) continue;
    std::uint32_t least = no_id;
    for (std::uint32_t linked = 0; linked < size; ++linked) {
      if (projection.sources[linked] == no_id) continue;
      const std::uint32_t head = projection.heads[linked];
      const bool spans = head != no_id && (head < word) != (linked < word);
      const std::uint32_t cost = spans ? distance(head, linked) : size + distance(word, linked);
      if (cost < least) {
        least = cost;
        projection.heads[word] = linked;
      }
    }
  }
}

}  // namespace detail

/// The tree before reattachment, in which arcs may cross.
template <HeadPreference Preference>
Projection project_links(const DependencyTree& source, std::size_t target_size, const Links& links,
                         const Preference& preference) {
  Projection projection{std::vector(target_size, no_id), std::vector(target_size, no_id),
                        std::vector(source.size(), no_id)};
  const std::vector<std::uint32_t> depth = detail::depths(source);
  for (const Link link : links) {
    if (link.source >= source.size() || link.target >= target_size)
      throw UsageError("a link is outside its pair");
    std::uint32_t& owner = projection.sources[link.target];
    if (owner == no_id || depth[link.source] < depth[owner]) owner = link.source;
  }
  for (const Link link : links) {
    const auto claim = [&](std::uint32_t target) {
      return std::pair(projection.sources[target] == link.source, preference(link.source, target));
    };
    std::uint32_t& anchor = projection.anchors[link.source];
    if (anchor == no_id || claim(link.target) > claim(anchor)) anchor = link.target;
  }
  for (std::uint32_t word = 0; word < target_size; ++word) {
    std::uint32_t above = projection.sources[word];
    if (above != no_id && projection.anchors[above] == word) above = source.head(above);
    while (above != no_id && projection.anchors[above] == no_id) above = source.head(above);
    if (above != no_id) projection.heads[word] = projection.anchors[above];
  }
  detail::attach_unlinked(projection);
  return projection;
}

/// Moves each word that is out of order up to the lowest ancestor under which it is in place, so that the
/// tree reads off as the sentence. Short arcs are mended first.
inline void reattach(Projection& projection) {
  auto& heads = projection.heads;
  const auto size = static_cast<std::uint32_t>(heads.size());
  std::vector<std::uint32_t> first_child(size + 1);
  std::vector<std::uint32_t> next_sibling(size);
  std::vector<std::uint32_t> pending;
  std::vector<std::uint32_t> visit_order;
  std::vector<std::uint32_t> entry(size);
  std::vector<std::uint32_t> descendants(size);
  while (true) {
    // Numbered depth first, a word's descendants are the numbers that follow its own.
    std::ranges::fill(first_child, no_id);
    for (std::uint32_t word = 0; word < size; ++word) {
      next_sibling[word] = std::exchange(first_child[std::min(heads[word], size)], word);
    }
    visit_order.clear();
    for (pending = {size}; !pending.empty();) {
      const std::uint32_t word = pending.back();
      pending.pop_back();
      if (word < size) {
        entry[word] = static_cast<std::uint32_t>(visit_order.size());
        visit_order.push_back(word);
      }
      for (auto child = first_child[word]; child != no_id; child = next_sibling[child])
        pending.push_back(child);
    }
    std::ranges::fill(descendants, 0);
    for (std::size_t i = visit_order.size(); i-- > 0;) {
      if (heads[visit_order[i]] != no_id)
        descendants[heads[visit_order[i]]] += descendants[visit_order[i]] + 1;
    }
    const auto crosses = [&](std::uint32_t word, std::uint32_t head) {
      for (std::uint32_t between = std::min(word, head) + 1; between < std::max(word, head); ++between) {
        if (entry[between] - entry[head] > descendants[head]) return true;
      }
      return false;
    };
    std::uint32_t misplaced = no_id;
    std::uint32_t shortest = no_id;
    for (std::uint32_t word = 0; word < size; ++word) {
      const std::uint32_t length = std::max(word, heads[word]) - std::min(word, heads[word]);
      if (heads[word] == no_id || length >= shortest || !crosses(word, heads[word])) continue;
      misplaced = word;
      shortest = length;
    }
    if (misplaced == no_id) return;
    std::uint32_t& head = heads[misplaced];
    while (head != no_id && crosses(misplaced, head)) head = heads[head];
  }
}

/// The target's tree: the links' projection, with unlinked words attached and crossing arcs mended.
template <HeadPreference Preference>
Projection project(const DependencyTree& source, std::size_t target_size, const Links& links,
                   const Preference& preference) {
  Projection projection = project_links(source, target_size, links, preference);
  reattach(projection);
  return projection;
}

}  // namespace graft
