// The order template of a source word and its target (Menezes and Quirk 2007, section 3.1).
#pragma once

#include <algorithm>
#include <optional>
#include <vector>

#include "graft/dependency/aligned_trees.hpp"
#include "graft/systems/template/order_template.hpp"

namespace graft::order_template::detail {

struct ExtractedTemplate {
  std::vector<SourceNode> source;
  std::vector<TargetPlace> target;
};

/// Nothing for a leaf, an unlinked word or one merged into a higher word, and nothing when multi-word links
/// are not contiguous or a link leaves the template.
inline std::optional<ExtractedTemplate> extract_template(const dependency::AlignedTrees& trees,
                                                         std::uint32_t root) {
  const Projection& projection = trees.projection;
  const dependency::SourceTree& tree = trees.source;
  const std::uint32_t anchor = projection.anchors[root];
  if (tree.children(root).empty() || anchor == no_id || projection.sources[anchor] != root)
    return std::nullopt;

  ExtractedTemplate extracted{{{tree[root].tag}}, {}};
  std::vector<std::uint32_t> nodes{root};
  for (std::size_t parent = 0; parent < nodes.size(); ++parent) {
    const SourceNode::Role above = extracted.source[parent].role;
    if (above == SourceNode::slot) continue;
    for (const std::uint32_t child : tree.children(nodes[parent])) {
      const std::uint32_t target = projection.anchors[child];
      const auto role = target == no_id                      ? SourceNode::unlinked
                        : projection.sources[target] == root ? SourceNode::head
                                                             : SourceNode::slot;
      if (role == SourceNode::head && above != SourceNode::head) return std::nullopt;
      if (role == SourceNode::slot && projection.heads[target] != anchor) return std::nullopt;
      if (nodes.size() == max_template_nodes) return std::nullopt;
      extracted.source.push_back({tree[child].tag, static_cast<std::uint8_t>(parent),
                                  static_cast<std::uint8_t>(child > nodes[parent]), role});
      nodes.push_back(child);
    }
  }
  const auto index_of = [&](std::uint32_t node) {
    return static_cast<std::size_t>(std::ranges::find(nodes, node) - nodes.begin());
  };
  const auto is_head = [&](std::size_t index) {
    return index < nodes.size() && extracted.source[index].role == SourceNode::head;
  };
  for (const Link link : trees.links) {
    const bool in_head = projection.sources[link.target] == root;
    if (in_head != is_head(index_of(link.source))) return std::nullopt;
    if (in_head && link.target != anchor && projection.heads[link.target] != anchor) return std::nullopt;
  }

  std::vector<std::uint32_t> words = trees.modifiers[anchor];
  words.insert(std::ranges::lower_bound(words, anchor), anchor);
  for (const std::uint32_t word : words) {
    const std::uint32_t source = projection.sources[word];
    const std::size_t index = index_of(source);
    if (source != no_id && index == nodes.size()) return std::nullopt;
    if (source != no_id && index > 0 && projection.anchors[source] != word) return std::nullopt;
    extracted.target.push_back(word == anchor    ? head_place
                               : source == no_id ? unlinked_place
                                                 : static_cast<TargetPlace>(index));
  }
  // Two children linked to one word leave one of them without a place.
  for (std::size_t index = 0; index < nodes.size(); ++index) {
    if (extracted.source[index].role == SourceNode::slot && std::ranges::count(extracted.target, index) == 0)
      return std::nullopt;
  }
  return extracted;
}

}  // namespace graft::order_template::detail
