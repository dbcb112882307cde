// Insertion templates: the words that a subtree's translation begins and ends with, though no word of the
// subtree but its head accounts for them, such as an article or a case particle. A treelet pair has them only
// as its own words were seen; a template has them by the head's place in the tree, and so for any word.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "graft/core/id_map.hpp"
#include "graft/core/interner.hpp"
#include "graft/dependency/table.hpp"

namespace graft::order_template {

namespace detail {
class InsertionCounts;
}  // namespace detail

/// Stands for the subtree among an insertion's words.
inline constexpr WordId subtree_mark = dependency::gap_word;

/// The narrower first.
inline std::array<std::uint64_t, 2> insertion_contexts(const dependency::SourceTree& tree,
                                                       std::uint32_t node) {
  const auto children = tree.children(node);
  const WordId opener = !children.empty() && children.front() < node ? tree[children.front()].tag : no_id;
  const std::uint32_t head = tree.head(node);
  const std::uint64_t wide = hash_values(tree[node].tag, tree[node].relation, opener, node < head);
  return {hash_values(wide, head == no_id ? no_id : tree[head].tag) >> 1U, wide >> 1U};
}

class InsertionTable {
 public:
  struct Entry {
    std::uint32_t words;
    float probability;
  };

  /// Likeliest first.
  std::span<const Entry> match(const dependency::SourceTree& tree, std::uint32_t node) const {
    for (const std::uint64_t context : insertion_contexts(tree, node)) {
      if (const std::uint32_t* row = rows_.find(context)) return entries_[*row];
    }
    return {};
  }
  std::span<const WordId> words(const Entry& entry) const { return words_[entry.words]; }

  bool has(std::span<const WordId> words) const { return words_.find(words) != no_id; }

  /// The chance that a word needs an insertion which its own pairs lack.
  float novelty(WordId source) const {
    const float seen = source < occurrences_.size() ? static_cast<float>(occurrences_[source]) : 0;
    return even_odds_count / (even_odds_count + seen);
  }

  template <Archive A>
  void serialize(A& archive) {
    archive(rows_, entries_, words_, occurrences_);
  }

 private:
  friend class detail::InsertionCounts;

  static constexpr float even_odds_count = 4;

  IdMap<std::uint32_t> rows_;
  RaggedArray<Entry> entries_;
  Interner<WordId> words_;
  /// By source word.
  FlatArray<std::uint32_t> occurrences_;
};

}  // namespace graft::order_template
