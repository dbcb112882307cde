// A real sentence pair, and the phrases in it that can be swapped for others without breaking a tree or a
// link.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "graft/core/link.hpp"
#include "graft/tree/dependency_tree.hpp"
#include "graft/tree/phrase_tree.hpp"

namespace graft::bench {

inline constexpr std::array link_files{"align", "forward", "reverse"};

struct ParsedPair {
  DependencyTree dependencies;
  PhraseTree source;
  PhraseTree target;
  std::array<Links, link_files.size()> links;
};

/// A constituent of both phrase trees that is a dependency subtree, and that no link leaves.
struct Site {
  std::uint32_t source_node = 0;
  std::uint32_t target_node = 0;
  std::uint32_t root_word = 0;
  /// Its labels, its relation and its side of its head; then that, and the head word.
  std::string kind{};
  std::string kind_under_word{};
};

inline bool covers(WordSpan span, std::uint32_t position) {
  return span.begin <= position && position < span.end;
}

/// The span's one word whose head is outside, if no other arc crosses its edge.
inline std::optional<std::uint32_t> subtree_root(const DependencyTree& tree, WordSpan span) {
  std::optional<std::uint32_t> root;
  for (std::uint32_t word = 0; word < tree.size(); ++word) {
    if (covers(span, word) == covers(span, tree.head(word))) continue;
    if (root || !covers(span, word) || word == tree.root()) return std::nullopt;
    root = word;
  }
  return root;
}

/// The highest node of the target tree that has just the words that the span is linked to.
inline std::optional<std::uint32_t> linked_node(const ParsedPair& pair, WordSpan span) {
  WordSpan image{no_id, 0};
  for (const Link link : pair.links[0]) {
    if (!covers(span, link.source)) continue;
    image = {std::min<std::uint32_t>(image.begin, link.target), std::max(image.end, link.target + 1U)};
  }
  const auto leaves = [&](Link link) { return covers(image, link.target) && !covers(span, link.source); };
  if (std::ranges::any_of(pair.links[0], leaves) || image.size() == pair.target.word_count())
    return std::nullopt;
  for (std::uint32_t node = pair.target.size(); node-- > 0;) {
    if (pair.target.span(node) == image) return node;
  }
  return std::nullopt;
}

inline std::vector<Site> find_sites(const ParsedPair& pair) {
  std::vector<Site> sites;
  for (std::uint32_t node = pair.source.size(); node-- > 0;) {
    const auto root = subtree_root(pair.dependencies, pair.source.span(node));
    const auto target = root ? linked_node(pair, pair.source.span(node)) : std::nullopt;
    if (!target || std::ranges::count(sites, *target, &Site::target_node) > 0) continue;
    const std::uint32_t head = pair.dependencies.head(*root);
    Site& site = sites.emplace_back(Site{node, *target, *root});
    site.kind.append(pair.source.label(node)).append(" ").append(pair.target.label(*target)).append(" ");
    site.kind.append(pair.dependencies.relation(*root)).append(*root < head ? " < " : " > ");
    site.kind_under_word.append(site.kind).append(pair.dependencies.word(head));
  }
  return sites;
}

}  // namespace graft::bench
