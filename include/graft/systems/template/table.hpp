// Order templates by the parts of speech of a head and its children, likeliest first, and how they are
// counted. A template's probability is its discounted share of those with its first level.
#pragma once

#include <algorithm>
#include <vector>

#include "graft/core/arena.hpp"
#include "graft/core/id_map.hpp"
#include "graft/core/settings.hpp"
#include "graft/core/stable_sort.hpp"
#include "graft/systems/template/extraction.hpp"

namespace graft::order_template {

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

namespace detail {

/// A template on the input: the position of each of its source nodes.
struct MatchedTemplate {
  OrderTemplate order;
  std::span<const std::uint32_t> nodes;
};

inline std::vector<WordId> first_level(const treelet::detail::SourceTree& tree, std::uint32_t head) {
  std::vector<WordId> key{tree[head].tag, 0};
  for (const std::uint32_t child : tree.children(head)) {
    key.push_back(tree[child].tag);
    if (child < head) ++key[1];
  }
  return key;
}

/// Each template node matches all of its input node's children or none. On success, `nodes` holds their
/// positions.
inline bool match_source(std::span<const SourceNode> source, const treelet::detail::SourceTree& tree,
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

class TemplateTable {
 public:
  std::vector<MatchedTemplate> match(const treelet::detail::SourceTree& tree, std::uint32_t head,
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
      if (order.source.size() <= max_template_nodes && match_source(order.source, tree, head, nodes)) {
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
  friend class TemplateCounts;

  struct Entry {
    std::uint32_t source;
    std::uint32_t target;
    float probability;
  };

  Interner<WordId> keys_;
  Interner<SourceNode> sources_;
  Interner<Place> targets_;
  RaggedArray<Entry> entries_;
};

class TemplateCounts {
 public:
  void add(const treelet::detail::AlignedTrees& trees) {
    for (std::uint32_t head = 0; head < trees.source.size(); ++head) {
      const auto extracted = extract_template(trees, head);
      if (!extracted) continue;
      const std::uint32_t key = table_.keys_.add(detail::first_level(trees.source, head));
      instances_.emplace_back(
          key, pack_pair(table_.sources_.add(extracted->source), table_.targets_.add(extracted->target)));
    }
  }

  /// Call it once.
  TemplateTable make_table(const TemplateOptions& options) {
    std::ranges::sort(instances_);
    for (std::uint32_t key = 0; key < table_.keys_.size(); ++key) {
      const auto instances = std::ranges::equal_range(instances_, key, {}, &Instance::first);
      std::vector<TemplateTable::Entry> entries;
      for (auto first = instances.begin(), last = first; first != instances.end(); first = last) {
        last = std::upper_bound(first, instances.end(), *first);
        if (last - first < options.min_count) continue;
        const double probability =
            (static_cast<double>(last - first) - options.discount) / static_cast<double>(instances.size());
        entries.push_back({static_cast<std::uint32_t>(first->second >> 32U),
                           static_cast<std::uint32_t>(first->second), static_cast<float>(probability)});
      }
      graft::detail::stable_sort(entries, std::greater(), &TemplateTable::Entry::probability);
      table_.entries_.push_back(std::span(entries).first(std::min(entries.size(), options.limit)));
    }
    return std::move(table_);
  }

 private:
  /// A first level, then a source and a target side.
  using Instance = std::pair<std::uint32_t, std::uint64_t>;

  TemplateTable table_;
  PagedVector<Instance> instances_;
};

}  // namespace detail

}  // namespace graft::order_template
