// Memory for many small arrays that die together. What it hands out stays in place, even when the arena is
// moved, until clear(), which keeps the blocks for reuse. No destructor is run.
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

/// What an Arena can hold: it runs no destructors.
template <class T>
concept ArenaData = std::is_trivially_destructible_v<T> && alignof(T) <= alignof(std::max_align_t);

class Arena {
 public:
  /// `count` default-initialised items.
  template <ArenaData T>
  std::span<T> allocate(std::size_t count) {
    T* items = static_cast<T*>(take(count * sizeof(T), alignof(T)));
    std::uninitialized_default_construct_n(items, count);
    return {items, count};
  }

  template <std::ranges::sized_range Items, ArenaData T = std::ranges::range_value_t<Items>>
  std::span<T> copy(const Items& source) {
    const std::size_t count = std::ranges::size(source);
    T* items = static_cast<T*>(take(count * sizeof(T), alignof(T)));
    std::uninitialized_copy_n(std::ranges::begin(source), count, items);
    return {items, count};
  }

  /// Bytes in use, counting what was left over at the ends of blocks.
  std::size_t bytes() const { return filled_ + used_; }
  void clear() { current_ = used_ = filled_ = 0; }

 private:
  static constexpr std::size_t large = std::size_t{1} << 21U;

  struct Block {
    std::unique_ptr<std::byte[]> bytes;
    std::size_t size;
  };

  void* take(std::size_t size, std::size_t alignment) {
    used_ = (used_ + alignment - 1) & ~(alignment - 1);
    if (current_ == blocks_.size() || used_ + size > blocks_[current_].size) find_block(size);
    void* start = blocks_[current_].bytes.get() + used_;
    used_ += size;
    return start;
  }

  void find_block(std::size_t size) {
    for (; current_ < blocks_.size() && used_ + size > blocks_[current_].size; ++current_) {
      filled_ += blocks_[current_].size;
      used_ = 0;
    }
    if (current_ < blocks_.size()) return;
    // A large arena is a cache that is read at random. Of its blocks, only what is used takes memory.
    const std::size_t block_size =
        std::max(size, filled_ < large ? std::clamp<std::size_t>(filled_, 1U << 12U, 1U << 16U) : 8 * large);
    blocks_.push_back({std::make_unique_for_overwrite<std::byte[]>(block_size), block_size});
    detail::ask_for_huge_pages(detail::huge_pages_in(blocks_.back().bytes.get(), block_size));
  }

  std::vector<Block> blocks_;
  std::size_t current_ = 0;
  std::size_t used_ = 0;
  std::size_t filled_ = 0;
};

}  // namespace graft
