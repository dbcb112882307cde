// The treelet table: for each source treelet, its translations, likeliest first.
//
// A target side is a tree in surface order. Its root may be a gap, which spells nothing: the wildcard, or the
// whole of an empty translation.
#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <span>

#include "graft/core/flat_array.hpp"
#include "graft/core/id_map.hpp"
#include "graft/dependency/subgraphs.hpp"

namespace graft::dependency {

namespace detail {
class TableBuilder;
}  // namespace detail

/// Among a target side's words, the one that spells nothing.
inline constexpr WordId gap_word = no_id;

/// The most words on a pair's target side.
inline constexpr std::size_t max_target_size = 24;

/// A target word's place in its tree, and its links.
struct TargetNode {
  static constexpr std::uint16_t root = UINT16_MAX;
  std::uint16_t parent = root;
  /// A bit for each linked source node, in preorder.
  std::uint16_t links = 0;

  /// The highest linked source node, or no_id.
  std::uint32_t source() const {
    return links == 0 ? no_id : static_cast<std::uint32_t>(std::countr_zero(links));
  }
};

/// Natural logs, but for the rarity: 1 for a pair seen once, and falling fast.
struct PairScores {
  static constexpr std::array names{"direct", "inverse",    "model1", "model1inverse",
                                    "lex",    "lexinverse", "rarity", "cohesion"};
  enum Column { direct, inverse, model1, model1_inverse, lexical, lexical_inverse, rarity, cohesion };
  std::array<float, names.size()> values{};
};

/// One translation of a source side. TreeletTable::target() reads its words and its tree.
struct TreeletPair {
  std::uint32_t words = 0;
  std::uint32_t shape = 0;
  PairScores scores;
};

/// A pair's target words, with a node for each.
struct TargetSide {
  std::span<const WordId> words;
  std::span<const TargetNode> nodes;
};

/// Finds the source sides that match at a node, and gives their pairs.
class TreeletTable {
 public:
  std::size_t size() const { return pairs_.size(); }

  /// Calls `visit(subgraph, source)` for each source side that matches at `root`.
  template <std::invocable<const Subgraph&, std::uint32_t> Visit>
  void match(const SourceTree& tree, std::uint32_t root, const Visit& visit) const {
    struct Descent {
      const TreeletTable& table;
      const Visit& visit;

      void expect(std::uint32_t from, std::uint32_t symbol) const {
        table.trie_.prefetch(pack_pair(from, symbol));
      }
      std::uint32_t operator()(const Subgraph& subgraph, std::uint32_t from) const {
        const Branch* branch = table.trie_.find(pack_pair(from, subgraph.spelling().back()));
        if (branch == nullptr) return no_id;
        if (branch->source == no_id) return branch->node;
        if (subgraph.word_count() == 0) graft::detail::throw_bad_index();  // A wildcard alone has no pairs.
        if (!table.contiguous_only_ || subgraph.is_contiguous()) visit(subgraph, branch->source);
        return branch->node;
      }
    };
    walk_subgraphs(tree, root, max_treelet_size, Descent{*this, visit});
  }

  void prefetch(std::uint32_t source) const { source_ends_.prefetch(source); }
  std::span<const TreeletPair> pairs(std::uint32_t source) const {
    return pairs_.slice(source == 0 ? 0 : source_ends_[source - 1], source_ends_[source]);
  }
  void prefetch(const TreeletPair& pair) const {
    words_.prefetch(pair.words);
    shapes_.prefetch(pair.shape);
  }
  TargetSide target(const TreeletPair& pair) const { return {words_[pair.words], shapes_[pair.shape]}; }

  template <Archive A>
  void serialize(A& archive) {
    archive(contiguous_only_, trie_, source_ends_, pairs_, words_, shapes_);
  }

 private:
  friend class detail::TableBuilder;

  struct Branch {
    std::uint32_t node = 0;
    std::uint32_t source = no_id;
  };

  std::uint32_t contiguous_only_ = 0;
  IdMap<Branch> trie_;
  FlatArray<std::uint32_t> source_ends_;
  FlatArray<TreeletPair> pairs_;
  RaggedArray<WordId> words_;
  RaggedArray<TargetNode> shapes_;
};

}  // namespace graft::dependency

namespace graft::treelet {
using dependency::max_target_size;
}  // namespace graft::treelet
