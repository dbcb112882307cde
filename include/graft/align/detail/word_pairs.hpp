// A fixed set of pairs of a source word and a target word, which numbers its members. Used by
// align/aligner.hpp.
#pragma once

#include <algorithm>
#include <bit>
#include <concepts>
#include <cstdint>
#include <functional>
#include <numeric>
#include <span>
#include <vector>

#include "graft/align/detail/prefetch_queue.hpp"
#include "graft/core/detail/wide_vectors.hpp"
#include "graft/core/vocabulary.hpp"

namespace graft::detail {

/// Words must be numbered by frequency. Most pairs in running text have at least one frequent word, so each
/// word has a bit for every frequent word of the other language, and a pair's number is found by counting
/// bits. The pairs of two rare words are in a small hash table for each target word.
class WordPairs {
 public:
  /// The number of every pair that is not in the set.
  static constexpr std::uint32_t absent = 0;

  /// `list(visit)` must call `visit(source, target)` for each pair, and may repeat pairs. It is called twice.
  template <std::invocable<void (*)(WordId, WordId)> List>
  WordPairs(std::size_t source_words, std::size_t target_words, const List& list,
            WordId frequent_words = 1024)
      : frequent_words_(frequent_words),
        row_blocks_((frequent_words + block_bits - 1) / block_bits),
        source_words_(source_words),
        blocks_((source_words + target_words) * row_blocks_),
        first_slots_(target_words + 1) {
    list([&](WordId source, WordId target) {
      if (is_hashed(source, target)) {
        ++first_slots_[target];
      } else if (target < frequent_words_) {
        blocks_[source * row_blocks_ + target / block_bits].members |= 1U << target % block_bits;
      } else {
        blocks_[(source_words_ + target) * row_blocks_ + source / block_bits].members |=
            1U << source % block_bits;
      }
    });
    // Each table stays more than half empty, so that a probe for an absent pair ends soon.
    for (std::size_t& slots : first_slots_) slots = 2 * slots + 1;
    std::exclusive_scan(first_slots_.begin(), first_slots_.end(), first_slots_.begin(), std::size_t{0});
    slots_.resize(first_slots_.back());
    list([&](WordId source, WordId target) {
      if (is_hashed(source, target)) slots_[probe(source, target)].source = source;
    });
    number_pairs();
  }

  /// Returns one more than the largest number.
  std::size_t limit() const { return limit_; }

  /// Sets `numbers` to those of every source word with the first target word, then with the second, and so
  /// on.
  void find(std::span<const WordId> sources, std::span<const WordId> targets,
            std::vector<std::uint32_t>& numbers) const {
    numbers.resize(sources.size() * targets.size());
    // The processors that have wide vectors also count bits in one instruction.
    with_wide_vectors([&] { find_by_bits(sources, targets, numbers.data()); });
    for_each_hashed(sources, targets, [&](std::size_t i, std::size_t j) {
      numbers[j * sources.size() + i] = slots_[probe(sources[i], targets[j])].number;
    });
  }

  /// Queues the memory that find() will read for these words, as far as it is unlikely to be in the cache.
  void prepare_find(std::span<const WordId> sources, std::span<const WordId> targets,
                    PrefetchQueue& queue) const {
    const auto add_row = [&](std::size_t row) {
      queue.add_all(std::span(&blocks_[row * row_blocks_], row_blocks_));
    };
    for (const WordId source : sources) add_row(source);
    for (const WordId target : targets) {
      if (target >= frequent_words_) add_row(source_words_ + target);
    }
    for_each_hashed(sources, targets, [&](std::size_t i, std::size_t j) {
      queue.add(&slots_[home_slot(sources[i], targets[j])]);
    });
  }

  /// Calls `visit(source, target, number)` for each pair, in the order of the numbers.
  template <std::invocable<WordId, WordId, std::uint32_t> Visit>
  void for_each(Visit visit) const {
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
    for (WordId target = 0; target + 1 < first_slots_.size(); ++target) {
      for (std::size_t slot = first_slots_[target]; slot < first_slots_[target + 1]; ++slot) {
        if (slots_[slot].number != absent) visit(slots_[slot].source, target, slots_[slot].number);
      }
    }
  }

 private:
  static constexpr std::uint32_t block_bits = 32;

  struct Block {
    std::uint32_t members;
    std::uint32_t first_number;
  };
  struct Slot {
    WordId source = no_id;
    std::uint32_t number = absent;
  };

  void number_pairs() {
    for (Block& block : blocks_) {
      block.first_number = static_cast<std::uint32_t>(limit_);
      limit_ += std::popcount(block.members);
    }
    for (Slot& slot : slots_) {
      if (slot.source != no_id) slot.number = static_cast<std::uint32_t>(limit_++);
    }
    if (limit_ > UINT32_MAX) throw Error("the corpus has more than 2^32 likely pairs of words");
  }

  bool is_hashed(WordId source, WordId target) const { return std::min(source, target) >= frequent_words_; }

  /// Calls `visit(i, j)` for the positions of each pair of rare words.
  template <std::invocable<std::size_t, std::size_t> Visit>
  void for_each_hashed(std::span<const WordId> sources, std::span<const WordId> targets,
                       const Visit& visit) const {
    thread_local std::vector<std::uint32_t> positions;
    positions.resize(std::max(positions.size(), sources.size()));
    std::uint32_t* const first = positions.data();
    std::uint32_t* last = first;
    for (std::uint32_t i = 0; i < sources.size(); ++i) {
      *last = i;
      last += sources[i] >= frequent_words_ ? 1 : 0;
    }
    for (std::size_t j = 0; j < targets.size(); ++j) {
      if (targets[j] < frequent_words_) continue;
      for (const std::uint32_t i : std::span(first, last)) visit(i, j);
    }
  }

  /// Fibonacci hashing spreads consecutive ids evenly.
  std::size_t home_slot(WordId source, WordId target) const {
    const std::uint64_t hash = static_cast<std::uint32_t>(source * 0x9E3779B9U);
    return first_slots_[target] + (hash * (first_slots_[target + 1] - first_slots_[target]) >> 32U);
  }

  /// Returns the slot that holds the pair, or else the empty slot in which it belongs.
  std::size_t probe(WordId source, WordId target) const {
    std::size_t slot = home_slot(source, target);
    while (slots_[slot].source != source && slots_[slot].source != no_id) {
      if (++slot == first_slots_[target + 1]) slot = first_slots_[target];
    }
    return slot;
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
                                           std::uint32_t* number) const {
    const WordId last_frequent = frequent_words_ - 1;
    const std::size_t row_blocks = row_blocks_;
    const Block* const blocks = blocks_.data();
    for (const WordId target : targets) {
      if (target <= last_frequent) {
        for (const WordId source : sources) *number++ = number_in(blocks + source * row_blocks, target);
      } else {
        const Block* const row = blocks + (source_words_ + target) * row_blocks;
        for (const WordId source : sources) *number++ = number_in(row, std::min(source, last_frequent));
      }
    }
  }

  WordId frequent_words_;
  std::size_t row_blocks_;
  std::size_t source_words_;
  /// A row for each source word, and then one for each target word.
  PagedVector<Block> blocks_;
  /// By target word, and one for the end: where its hash table starts.
  std::vector<std::size_t> first_slots_;
  PagedVector<Slot> slots_;
  std::size_t limit_ = 1;
};

}  // namespace graft::detail
