// A set of pairs of a source word and a target word, which numbers its members. Used by align/aligner.hpp.
#pragma once

#include <algorithm>
#include <bit>
#include <concepts>
#include <cstdint>
#include <span>
#include <vector>

#include "graft/core/detail/wide_vectors.hpp"
#include "graft/core/id_map.hpp"
#include "graft/core/vocabulary.hpp"

namespace graft::detail {

/// Words must be numbered by frequency. Most pairs in running text have at least one frequent word, so each
/// word has a bit for every frequent word of the other language, and a pair's number is found by counting
/// bits. Only the pairs of two rare words are hashed.
class WordPairs {
 public:
  /// The number of every pair that is not in the set.
  static constexpr std::uint32_t absent = 0;

  /// The numbers of all pairs of words of two sentences.
  struct Numbers {
    /// Every source word with the first target word, then with the second, and so on.
    std::vector<std::uint32_t> cells;
    std::vector<std::uint32_t> rare_sources;
    std::vector<std::uint32_t> rare_targets;
  };

  WordPairs(std::size_t source_words, std::size_t target_words, WordId frequent_words = 1024)
      : frequent_words_(frequent_words),
        row_blocks_((frequent_words + block_bits - 1) / block_bits),
        source_words_(source_words),
        blocks_((source_words + target_words) * row_blocks_) {}

  void insert(WordId source, WordId target) {
    if (is_hashed(source, target)) {
      const auto number = static_cast<std::uint32_t>(rare_pairs_.size() + 1);
      if (rare_numbers_.insert(pack_pair(source, target), number).second) rare_pairs_.push_back({source, target});
    } else {
      const auto [row, column] = place(source, target);
      blocks_[row + column / block_bits].members |= 1U << column % block_bits;
    }
  }

  /// Numbers the pairs. It must be called after the last insert(), and before any of the functions below.
  void finish() {
    limit_ = rare_pairs_.size() + 1;
    for (Block& block : blocks_) {
      block.first_number = static_cast<std::uint32_t>(limit_);
      limit_ += std::popcount(block.members);
    }
    if (limit_ > UINT32_MAX) throw Error("the corpus has more than 2^32 likely pairs of words");
  }

  /// Returns one more than the largest number.
  std::size_t limit() const { return limit_; }

  /// Starts to load what find() will read for these sentences. It overwrites `numbers`' scratch space only.
  void prefetch(std::span<const WordId> sources, std::span<const WordId> targets, Numbers& numbers) const {
    const auto prefetch_row = [&](std::size_t row) {
      for (std::size_t block = 0; block < row_blocks_; block += blocks_in_cache_line)
        detail::prefetch(&blocks_[row * row_blocks_ + block]);
    };
    list_rare(sources, numbers.rare_sources);
    list_rare(targets, numbers.rare_targets);
    for (const std::uint32_t i : numbers.rare_sources) prefetch_row(sources[i]);
    for (const std::uint32_t j : numbers.rare_targets) {
      prefetch_row(source_words_ + targets[j]);
      for (const std::uint32_t i : numbers.rare_sources) rare_numbers_.prefetch(pack_pair(sources[i], targets[j]));
    }
  }

  void find(std::span<const WordId> sources, std::span<const WordId> targets, Numbers& numbers) const {
    numbers.cells.resize(sources.size() * targets.size());
    // The processors that have wide vectors also count bits in one instruction.
    with_wide_vectors([&] { find_by_bits(sources, targets, numbers.cells.data()); });
    list_rare(sources, numbers.rare_sources);
    list_rare(targets, numbers.rare_targets);
    for (const std::uint32_t j : numbers.rare_targets) {
      for (const std::uint32_t i : numbers.rare_sources)
        numbers.cells[j * sources.size() + i] = rare_numbers_.get(pack_pair(sources[i], targets[j]), absent);
    }
  }

  /// Calls `visit(source, target, number)` for each pair.
  template <std::invocable<WordId, WordId, std::uint32_t> Visit>
  void for_each(Visit visit) const {
    for (std::uint32_t number = absent; const Pair pair : rare_pairs_) visit(pair.source, pair.target, ++number);
    for (std::size_t block = 0; block < blocks_.size(); ++block) {
      const auto row = static_cast<WordId>(block / row_blocks_);
      const auto first_column = static_cast<WordId>(block % row_blocks_ * block_bits);
      for (auto [members, number] = blocks_[block]; members != 0; members &= members - 1, ++number) {
        const WordId column = first_column + std::countr_zero(members);
        if (row < source_words_) {
          visit(row, column, number);
        } else {
          visit(column, static_cast<WordId>(row - source_words_), number);
        }
      }
    }
  }

 private:
  static constexpr std::uint32_t block_bits = 32;

  struct Block {
    std::uint32_t members;
    std::uint32_t first_number;
  };
  static constexpr std::size_t blocks_in_cache_line = 64 / sizeof(Block);
  struct Pair {
    WordId source;
    WordId target;
  };
  struct Place {
    std::size_t first_block_of_row;
    WordId column;
  };

  bool is_hashed(WordId source, WordId target) const { return std::min(source, target) >= frequent_words_; }

  void list_rare(std::span<const WordId> words, std::vector<std::uint32_t>& positions) const {
    positions.resize(words.size());
    std::size_t count = 0;
    for (std::uint32_t i = 0; i < words.size(); ++i) {
      positions[count] = i;
      count += words[i] >= frequent_words_ ? 1 : 0;
    }
    positions.resize(count);
  }

  Place place(WordId source, WordId target) const {
    if (target < frequent_words_) return {source * row_blocks_, target};
    return {(source_words_ + target) * row_blocks_, source};
  }

  [[gnu::always_inline]] static std::uint32_t number_in(const Block* row, WordId column) {
    const Block block = row[column / block_bits];
    const std::uint32_t bit = column % block_bits;
    const std::uint32_t number = block.first_number + std::popcount(block.members & ((1U << bit) - 1));
    static_assert(absent == 0);
    return number * (block.members >> bit & 1U);
  }

  /// A pair of two rare words gets a wrong number here, which costs less than a branch.
  [[gnu::always_inline]] void find_by_bits(std::span<const WordId> sources, std::span<const WordId> targets,
                                           std::uint32_t* cell) const {
    const WordId last_frequent = frequent_words_ - 1;
    const std::size_t row_blocks = row_blocks_;
    const Block* const blocks = blocks_.data();
    for (const WordId target : targets) {
      if (target <= last_frequent) {
        for (const WordId source : sources) *cell++ = number_in(blocks + source * row_blocks, target);
      } else {
        const Block* const row = blocks + (source_words_ + target) * row_blocks;
        for (const WordId source : sources) *cell++ = number_in(row, std::min(source, last_frequent));
      }
    }
  }

  WordId frequent_words_;
  std::size_t row_blocks_;
  std::size_t source_words_;
  /// A row for each source word, and then one for each target word.
  PagedVector<Block> blocks_;
  IdMap<std::uint32_t> rare_numbers_;
  /// In the order of their numbers, which start at 1.
  FlatArray<Pair> rare_pairs_;
  std::size_t limit_ = 1;
};

}  // namespace graft::detail
