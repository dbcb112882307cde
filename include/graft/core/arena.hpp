// An arena allocator, for many small arrays that are all freed at the same time. An array keeps its address,
// even when the arena is moved, until clear() is called or the arena is destroyed. The arena never runs the
// destructors of the items.
#pragma once

#include <algorithm>
#include <cstddef>
#include <memory>
#include <ranges>
#include <span>
#include <type_traits>
#include <vector>

#include "graft/core/detail/system.hpp"

namespace graft {

/// A type that an Arena can hold: it needs no destructor call and no extended alignment.
template <class T>
concept ArenaData = std::is_trivially_destructible_v<T> && alignof(T) <= alignof(std::max_align_t);

class Arena {
 public:
  /// Returns a new array of `count` default-initialised items, so numbers have no definite value yet.
  template <ArenaData T>
  std::span<T> allocate(std::size_t count) {
    T* items = static_cast<T*>(allocate_bytes(count * sizeof(T), alignof(T)));
    std::uninitialized_default_construct_n(items, count);
    return {items, count};
  }

  /// Returns a copy of `source` that is stored in the arena.
  template <std::ranges::sized_range Items, ArenaData T = std::ranges::range_value_t<Items>>
  std::span<T> copy(const Items& source) {
    const std::size_t count = std::ranges::size(source);
    T* items = static_cast<T*>(allocate_bytes(count * sizeof(T), alignof(T)));
    std::uninitialized_copy_n(std::ranges::begin(source), count, items);
    return {items, count};
  }

  /// Returns the number of bytes in use, including the space that was left unused at the ends of blocks.
  std::size_t bytes() const { return earlier_blocks_bytes_ + used_in_block_; }
  /// Invalidates all arrays. The arena keeps its blocks of memory and reuses them for later arrays.
  void clear() { current_block_ = used_in_block_ = earlier_blocks_bytes_ = 0; }

 private:
  static constexpr std::size_t large_arena_bytes = std::size_t{1} << 21U;

  struct Block {
    std::unique_ptr<std::byte[]> bytes;
    std::size_t size;
  };

  [[gnu::always_inline]] void* allocate_bytes(std::size_t size, std::size_t alignment) {
    used_in_block_ = (used_in_block_ + alignment - 1) & ~(alignment - 1);
    if (current_block_ == blocks_.size() || used_in_block_ + size > blocks_[current_block_].size)
      find_block(size);
    void* start = blocks_[current_block_].bytes.get() + used_in_block_;
    used_in_block_ += size;
    return start;
  }

  /// Moves on to the next block that has room for `size` bytes, and allocates a block if there is none.
  [[gnu::noinline]] void find_block(std::size_t size) {
    for (; current_block_ < blocks_.size() && used_in_block_ + size > blocks_[current_block_].size;
         ++current_block_) {
      earlier_blocks_bytes_ += blocks_[current_block_].size;
      used_in_block_ = 0;
    }
    if (current_block_ < blocks_.size()) return;
    // An arena that grows large serves as a cache and is read at random, so it gets blocks that are big
    // enough for huge pages. That wastes little, because only the touched pages of a block take physical
    // memory.
    const std::size_t block_size =
        std::max(size, earlier_blocks_bytes_ < large_arena_bytes
                           ? std::clamp<std::size_t>(earlier_blocks_bytes_, 1U << 12U, 1U << 16U)
                           : 8 * large_arena_bytes);
    blocks_.push_back({std::make_unique_for_overwrite<std::byte[]>(block_size), block_size});
    detail::ask_for_huge_pages(detail::huge_pages_in(blocks_.back().bytes.get(), block_size));
  }

  std::vector<Block> blocks_;
  std::size_t current_block_ = 0;
  std::size_t used_in_block_ = 0;
  std::size_t earlier_blocks_bytes_ = 0;
};

}  // namespace graft
