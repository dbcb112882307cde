// What the ForestBuilders of several trees of one ParseForest share. Each node of the parses is translated
// into one node of the forest, and each treelet is applied once, in the first tree that has it. So a
// translation can take one part from one tree and another part from another.
#pragma once

#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "graft/core/detail/sequence_map.hpp"
#include "graft/dependency/sentence_parts.hpp"
#include "graft/dependency/table.hpp"
#include "graft/tree/parse_forest.hpp"

namespace graft::dependency {

/// The parses must outlive it. A `word` is a position in the tree that was last turned to.
class SharedSubtrees {
 public:
  /// The translation of a node of the parses, before and after an Editor has surrounded it.
  struct Subtree {
    NodeId inner = no_id;
    NodeId outer = no_id;
    TargetWord likeliest_root{};
  };
  /// How much of a word's subtree an earlier tree had. A *site* is an edge of the parses together with the
  /// wildcard treelets that match there, which every arrangement of the word's children may use.
  enum class Seen { nothing, site, all };

  explicit SharedSubtrees(const ParseForest& parses)
      : parses_(&parses),
        edges_(parses.words().size()),
        shapes_(edges_.size()),
        sites_(edges_.size()),
        subtrees_(parses.node_count()),
        alone_scores_(edges_.size()) {}

  /// `derivation` is as ParseForest::derivation() gives it.
  void turn_to(std::span<const std::uint32_t> derivation) {
    for (const std::uint32_t edge : derivation.subspan(1))
      edges_[parses_->node(parses_->head(edge)).position] = edge;
  }
  /// For each word, its edge of the parses.
  std::span<const std::uint32_t> edges() const { return edges_; }

  /// Call it for the words bottom-up, and before the functions below.
  Seen visit(std::uint32_t word, const SourceTree& tree, const TreeletTable& table) {
    key_.assign(1, edges_[word]);
    for (const std::uint32_t child : tree.children(word)) key_.push_back(shapes_[child]);
    const auto [shape, is_new_shape] = known_shapes_.insert(key_, {known_shapes_.size(), no_id});
    shapes_[word] = shape.number;
    if (!is_new_shape) {
      sites_[word] = shape.site;
      return Seen::all;
    }
    key_.assign(1, edges_[word]);
    table.match(tree, word, [&](const Subgraph& treelet, std::uint32_t /*source*/) {
      if (!treelet.wildcard) return;
      key_.push_back(no_id);
      for (const std::uint32_t covered : treelet.positions().subspan(1)) key_.push_back(sites_[covered]);
    });
    const auto [site, is_new_site] = known_sites_.insert(key_, known_sites_.size());
    sites_[word] = shape.site = site;
    groups_.resize(known_sites_.size());
    return is_new_site ? Seen::nothing : Seen::site;
  }

  /// Returns whether this is the first time that it is asked about the treelet at these sites.
  bool is_new(const Subgraph& treelet) {
    key_.assign(1, treelet.first_word());
    for (const std::uint32_t covered : treelet.positions()) key_.push_back(sites_[covered]);
    return known_treelets_.insert(key_, 0).second;
  }

  /// Returns the word's node of the parses, whose number is above those of its children.
  std::uint32_t node(std::uint32_t word) const { return parses_->head(edges_[word]); }
  Subtree& subtree(std::uint32_t word) { return subtrees_[node(word)]; }
  NodeId translation_of(std::uint32_t node) const { return subtrees_[node].outer; }
  std::vector<SentenceParts::Group>& groups(std::uint32_t word) { return groups_[sites_[word]]; }
  /// They are the same in every tree; see Matcher::alone_scores().
  std::vector<float>& alone_scores() { return alone_scores_; }

 private:
  /// A whole subtree, down to its leaves.
  struct Shape {
    std::uint32_t number;
    std::uint32_t site;
  };

  const ParseForest* parses_;
  // These three are by word.
  std::vector<std::uint32_t> edges_;
  std::vector<std::uint32_t> shapes_;
  std::vector<std::uint32_t> sites_;
  std::vector<Subtree> subtrees_;
  std::vector<float> alone_scores_;
  std::vector<std::vector<SentenceParts::Group>> groups_;
  graft::detail::SequenceMap<std::uint32_t, Shape> known_shapes_;
  graft::detail::SequenceMap<std::uint32_t, std::uint32_t> known_sites_;
  graft::detail::SequenceMap<std::uint32_t, std::uint8_t> known_treelets_;
  std::vector<std::uint32_t> key_;
};

}  // namespace graft::dependency
