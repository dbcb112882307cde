// Order templates by the parts of speech of a head and its children, likeliest first.
// A template's probability is its discounted share of those with its first level.
#pragma once

#include <algorithm>
#include <vector>

#include "graft/core/arena.hpp"
#include "graft/core/detail/stable_sort.hpp"
#include "graft/core/id_map.hpp"
#include "graft/core/settings.hpp"
#include "graft/dependency/source_tree.hpp"
#include "graft/systems/template/order_template.hpp"

namespace graft::order_template {

/// How order templates are smoothed, and how many are kept.
struct TemplateOptions {
  std::uint32_t min_count = 1;
  double discount = 0.5;
  std::size_t limit = 40;

  void describe(SettingList& list) {
    list.number("template-min-count", min_count, 1, UINT32_MAX, "drop order templates seen less often");
    list.number("template-discount", discount, 0, 0.99, "absolute discount of template counts");
    list.number("template-limit", limit, 1, 1'000'000, "most templates stored for a head and its children");
  }
};

/// A template on the input: the position of each of its source nodes.
struct MatchedTemplate {
  OrderTemplate order;
  std::span<const std::uint32_t> nodes;
};

namespace detail {

class TemplateCounts;

inline std::vector<WordId> first_level(const dependency::SourceTree& tree, std::uint32_t head) {
  std::vector<WordId> key{tree[head].tag, 0};
  for (const std::uint32_t child : tree.children(head)) {
    key.push_back(tree[child].tag);
    if (child < head) ++key[1];
  }
  return key;
}

/// Each template node matches all of its input node's children or none. On success, `nodes` holds their
/// positions.
inline bool match_source(std::span<const SourceNode> source, const dependency::SourceTree& tree,
                         std::uint32_t root, std::vector<std::uint32_t>& nodes) {
  nodes.assign(1, root);
  for (std::size_t parent = 0; parent < std::min(nodes.size(), source.size()); ++parent) {
    if (source[parent].role == SourceNode::slot) continue;
    for (const std::uint32_t child : tree.children(nodes[parent])) {
      if (nodes.size() == source.size()) return false;
      const SourceNode& node = source[nodes.size()];
      if (node.parent != parent || node.tag != tree[child].tag ||
          (node.right != 0) != (child > nodes[parent]))
        return false;
      nodes.push_back(child);
    }
  }
  return nodes.size() == source.size();
}

}  // namespace detail

/// Finds the templates whose source side matches at a head.
class TemplateTable {
 public:
  std::vector<MatchedTemplate> match(const dependency::SourceTree& tree, std::uint32_t head,
                                     Arena& arena) const {
    std::vector<MatchedTemplate> matches;
    std::vector<std::uint32_t> nodes;
    const std::uint32_t key = keys_.find(detail::first_level(tree, head));
    if (key == no_id) return matches;
    matches.reserve(entries_[key].size());
    for (const Entry& entry : entries_[key]) {
      graft::detail::prefetch(sources_[entry.source].data());
      graft::detail::prefetch(targets_[entry.target].data());
    }
    for (const Entry& entry : entries_[key]) {
      const OrderTemplate order{sources_[entry.source], targets_[entry.target], entry.probability};
      if (order.source.size() <= max_template_nodes &&
          detail::match_source(order.source, tree, head, nodes)) {
        matches.push_back({order, arena.copy(nodes)});
      }
    }
    return matches;
  }

  std::size_t size() const {
    std::size_t count = 0;
    for (std::size_t key = 0; key < entries_.size(); ++key) count += entries_[key].size();
    return count;
  }

  template <Archive A>
  void serialize(A& archive) {
    archive(keys_, sources_, targets_, entries_);
  }

 private:
  friend class detail::TemplateCounts;

  struct Entry {
    std::uint32_t source;
    std::uint32_t target;
    float probability;
  };

  Interner<WordId> keys_;
  Interner<SourceNode> sources_;
  Interner<TargetPlace> targets_;
  RaggedArray<Entry> entries_;
};

}  // namespace graft::order_template
