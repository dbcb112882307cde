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
#include "graft/systems/treelet/aligned_trees.hpp"
#include "graft/systems/treelet/table.hpp"

namespace graft::order_template::detail {

/// Stands for the subtree among an insertion's words.
inline constexpr WordId subtree_mark = treelet::detail::gap_word;

/// The narrower first.
inline std::array<std::uint64_t, 2> insertion_contexts(const treelet::detail::SourceTree& tree,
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
  std::span<const Entry> match(const treelet::detail::SourceTree& tree, std::uint32_t node) const {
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
  friend class InsertionCounts;

  static constexpr float even_odds_count = 4;

  IdMap<std::uint32_t> rows_;
  RaggedArray<Entry> entries_;
  Interner<WordId> words_;
  /// By source word.
  FlatArray<std::uint32_t> occurrences_;
};

class InsertionCounts {
 public:
  void add(const treelet::detail::AlignedTrees& trees) {
    for (std::uint32_t node = 0; node < trees.source.size(); ++node) {
      const std::uint32_t anchor = trees.projection.anchors[node];
      if (anchor == no_id || trees.projection.sources[anchor] != node) continue;
      const WordId word = trees.source[node].word;
      if (word >= occurrences_.size()) occurrences_.resize(word + 1);
      ++occurrences_[word];
      read_edges(trees, node);
      const std::uint32_t insertion = edges_.size() > 1 ? words_.add(edges_) : no_id;
      for (const std::uint64_t context : insertion_contexts(trees.source, node)) {
        const auto [number, fresh] = numbers_.insert(context, static_cast<std::uint32_t>(contexts_.size()));
        if (fresh) contexts_.push_back({context});
        ++contexts_[number].total;
        if (insertion != no_id) ++counts_[pack_pair(number, insertion)];
      }
    }
  }

  InsertionTable make_table() const {
    std::vector<std::vector<InsertionTable::Entry>> rows(contexts_.size());
    counts_.for_each([&](std::uint64_t key, std::uint32_t count) {
      const float probability = static_cast<float>(count) / static_cast<float>(contexts_[key >> 32U].total);
      if (count >= least_count && probability >= least_probability)
        rows[key >> 32U].push_back({static_cast<std::uint32_t>(key), probability});
    });
    InsertionTable table;
    Interner<WordId> kept;
    for (std::size_t number = 0; number < rows.size(); ++number) {
      if (contexts_[number].total < least_total) continue;
      std::ranges::sort(rows[number], {},
                        [](const auto& entry) { return std::pair(-entry.probability, entry.words); });
      for (auto& entry : rows[number]) entry.words = kept.add(words_[entry.words]);
      table.rows_[contexts_[number].hash] = static_cast<std::uint32_t>(table.entries_.size());
      table.entries_.push_back(rows[number]);
    }
    table.words_ = std::move(kept);
    table.occurrences_ = FlatArray(occurrences_);
    return table;
  }

 private:
  static constexpr std::uint32_t least_total = 20;
  static constexpr std::uint32_t least_count = 2;
  static constexpr float least_probability = 0.002F;

  struct Context {
    std::uint64_t hash = 0;
    std::uint32_t total = 0;
  };

  void read_edges(const treelet::detail::AlignedTrees& trees, std::uint32_t node) {
    const std::uint32_t anchor = trees.projection.anchors[node];
    const std::span<const std::uint32_t> modifiers = trees.modifiers[anchor];
    const auto is_inserted = [&](std::uint32_t word) {
      const std::uint32_t source = trees.projection.sources[word];
      return trees.modifiers[word].empty() && (source == no_id || source == node);
    };
    std::size_t first = 0;
    std::size_t last = modifiers.size();
    while (first < last && modifiers[first] < anchor && is_inserted(modifiers[first])) ++first;
    while (last > first && modifiers[last - 1] > anchor && is_inserted(modifiers[last - 1])) --last;
    edges_.clear();
    for (const std::uint32_t word : modifiers.first(first)) edges_.push_back(trees.target[word]);
    edges_.push_back(subtree_mark);
    for (const std::uint32_t word : modifiers.subspan(last)) edges_.push_back(trees.target[word]);
  }

  Interner<WordId> words_;
  IdMap<std::uint32_t> numbers_;
  std::vector<Context> contexts_;
  /// By context and insertion.
  IdMap<std::uint32_t> counts_;
  std::vector<std::uint32_t> occurrences_;
  std::vector<WordId> edges_;
};

}  // namespace graft::order_template::detail
