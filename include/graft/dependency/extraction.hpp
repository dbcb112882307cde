// Treelet pairs of one sentence pair (Quirk, Menezes and Cherry 2005, section 2.3).
//
// A source subgraph gives a pair when no link leaves it, and its targets are connected or are neighbouring
// siblings. Unlinked target words come along with their heads. An unlinked source word gives an empty pair.
#pragma once

#include <algorithm>
#include <concepts>
#include <vector>

#include "graft/core/settings.hpp"
#include "graft/dependency/aligned_trees.hpp"
#include "graft/dependency/table.hpp"

namespace graft::dependency {

/// Which treelet pairs are taken from a sentence pair.
struct ExtractionOptions {
  std::size_t max_size = 4;
  std::size_t max_target_size = 10;
  bool wildcards = true;
  bool contiguous_only = false;

  void describe(SettingList& list) {
    list.number("max-size", max_size, 1, max_treelet_size, "most source words in a treelet");
    list.number("max-target-size", max_target_size, 1, treelet::max_target_size - 1,
                "most target words in a treelet");
    list.toggle("wildcards", wildcards, "extract treelets with a wildcard root");
    list.toggle("contiguous-only", contiguous_only, "use only treelets without a gap on either side");
  }
};

namespace detail {

class PairExtractor {
 public:
  PairExtractor(const AlignedTrees& trees, const ExtractionOptions& options)
      : trees_(trees),
        options_(options),
        targets_of_(trees.source.size()),
        link_counts_(trees.target.size()),
        masks_(trees.target.size()),
        index_of_(trees.target.size(), no_id) {
    for (const Link link : trees.links) {
      targets_of_[link.source].push_back(link.target);
      ++link_counts_[link.target];
    }
  }

  /// Whether the subgraph gives a pair; target() then holds its other side.
  bool extract(const Subgraph& subgraph) {
    for (const std::uint32_t word : chosen_) {
      masks_[word] = 0;
      index_of_[word] = no_id;
    }
    chosen_.clear();
    if (!choose_words(subgraph)) return false;
    if (chosen_.empty()) {
      words_ = {gap_word};
      nodes_ = {TargetNode{}};
      return subgraph.size == 1;
    }
    if (options_.contiguous_only &&
        (!subgraph.is_contiguous() || chosen_.back() - chosen_.front() >= chosen_.size())) {
      return false;
    }
    return find_roots() && (subgraph.wildcard ? shape_under_wildcard(subgraph) : shape_under_word());
  }

  TargetSide target() const { return {words_, nodes_}; }

 private:
  bool choose_words(const Subgraph& subgraph) {
    for (std::uint32_t i = subgraph.first_word(); i < subgraph.size; ++i) {
      for (const std::uint32_t word : targets_of_[subgraph.nodes[i]]) {
        if (masks_[word] == 0) chosen_.push_back(word);
        masks_[word] |= 1U << i;
      }
    }
    for (std::size_t i = 0, linked = chosen_.size(); i < linked; ++i) {
      if (std::popcount(masks_[chosen_[i]]) != link_counts_[chosen_[i]]) return false;
      for (const std::uint32_t modifier : trees_.modifiers[chosen_[i]]) {
        if (link_counts_[modifier] == 0) chosen_.push_back(modifier);
      }
    }
    if (chosen_.size() > options_.max_target_size) return false;
    std::ranges::sort(chosen_);
    for (std::uint32_t i = 0; i < chosen_.size(); ++i) index_of_[chosen_[i]] = i;
    return true;
  }

  std::uint32_t head(std::uint32_t word) const { return trees_.projection.heads[word]; }
  bool is_chosen(std::uint32_t word) const { return word != no_id && index_of_[word] != no_id; }

  /// The words whose heads are not chosen must be siblings, and neighbours on each side of that head.
  bool find_roots() {
    roots_.clear();
    for (const std::uint32_t word : chosen_) {
      if (is_chosen(head(word))) continue;
      if (!roots_.empty()) {
        const std::uint32_t previous = roots_.back();
        if (head(word) != head(previous)) return false;
        const bool same_side = (previous < head(word)) == (word < head(word));
        if (same_side && trees_.sibling_index[word] != trees_.sibling_index[previous] + 1) return false;
      }
      roots_.push_back(word);
    }
    return true;
  }

  // Sibling roots go under the one with the highest source.
  bool shape_under_word() {
    const std::uint32_t outer = head(roots_.front());
    if (roots_.front() < outer && outer < roots_.back()) return false;
    const std::uint32_t root = std::ranges::min(roots_, {}, [&](std::uint32_t word) {
      const std::uint32_t source = trees_.projection.sources[word];
      return std::pair(TargetNode{0, masks_[word]}.source(),
                       source == no_id || trees_.projection.anchors[source] != word);
    });
    write_shape(index_of_[root], no_id);
    nodes_[index_of_[root]].parent = TargetNode::root;
    return true;
  }

  bool shape_under_wildcard(const Subgraph& subgraph) {
    const std::uint32_t outer = head(roots_.front());
    if (outer == no_id || outer != trees_.projection.anchors[subgraph.nodes[0]]) return false;
    // With one root a side, the pair says no more than one without the wildcard.
    const auto source_roots =
        std::count(subgraph.parents.begin() + 1, subgraph.parents.begin() + subgraph.size, 0);
    if (source_roots == 1 && (roots_.front() < outer) == (roots_.back() < outer)) return false;
    const auto gap = static_cast<std::uint32_t>(std::ranges::lower_bound(chosen_, outer) - chosen_.begin());
    write_shape(gap, gap);
    words_.insert(words_.begin() + gap, gap_word);
    nodes_.insert(nodes_.begin() + gap, TargetNode{});
    return true;
  }

  /// Leaves room for a gap at index `gap`.
  void write_shape(std::uint32_t root, std::uint32_t gap) {
    words_.clear();
    nodes_.clear();
    for (const std::uint32_t word : chosen_) {
      const std::uint32_t parent =
          is_chosen(head(word)) ? index_of_[head(word)] + (index_of_[head(word)] >= gap ? 1 : 0) : root;
      words_.push_back(trees_.target[word]);
      nodes_.push_back({static_cast<std::uint16_t>(parent), masks_[word]});
    }
  }

  const AlignedTrees& trees_;
  const ExtractionOptions& options_;
  std::vector<std::vector<std::uint32_t>> targets_of_;
  std::vector<int> link_counts_;
  std::vector<std::uint16_t> masks_;
  std::vector<std::uint32_t> index_of_;
  std::vector<std::uint32_t> chosen_;
  std::vector<std::uint32_t> roots_;
  std::vector<WordId> words_;
  std::vector<TargetNode> nodes_;
};

/// A head with very many children has too many large subgraphs to list, so its sentence gives smaller ones.
inline std::size_t affordable_size(const SourceTree& tree, std::size_t wanted) {
  constexpr double most_subsets = 20'000;
  std::size_t widest = 0;
  for (std::uint32_t node = 0; node < tree.size(); ++node)
    widest = std::max(widest, tree.children(node).size());
  double subsets = 1;
  for (std::size_t size = 1; size < wanted && size <= widest; ++size) {
    subsets *= static_cast<double>(widest - size + 1) / static_cast<double>(size);
    if (subsets > most_subsets) return size;
  }
  return wanted;
}

/// Calls `emit(source subgraph, target side)` for each pair.
template <std::invocable<const Subgraph&, const TargetSide&> Emit>
void extract_pairs(const AlignedTrees& trees, const ExtractionOptions& options, const Emit& emit) {
  detail::PairExtractor extractor(trees, options);
  const std::size_t max_size = detail::affordable_size(trees.source, options.max_size);
  for (std::uint32_t root = 0; root < trees.source.size(); ++root) {
    walk_subgraphs(trees.source, root, max_size, [&](const Subgraph& subgraph, std::uint32_t state) {
      if (subgraph.wildcard && !options.wildcards) return no_id;
      if (subgraph.word_count() > 0 && extractor.extract(subgraph)) emit(subgraph, extractor.target());
      return state;
    });
  }
}

}  // namespace detail

}  // namespace graft::dependency

namespace graft::treelet {
using dependency::ExtractionOptions;
}  // namespace graft::treelet
