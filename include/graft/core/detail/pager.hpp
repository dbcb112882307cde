// Where large arrays live under a MemoryLimit: in mapped temporary files, whose pages can leave memory at any
// time and come back when they are touched. The files have no names, so no kind of exit leaves one behind.
#pragma once

#include <algorithm>
#include <atomic>
#include <bit>
#include <cstddef>
#include <map>
#include <mutex>
#include <string>
#include <utility>
#include <vector>

#include "graft/core/detail/system.hpp"

namespace graft::detail {

class Pager {
 public:
  /// Smaller arrays stay on the heap.
  static constexpr std::size_t least_bytes = std::size_t{1} << 12U;

  /// Never destroyed, as static objects may hold its memory.
  static Pager& instance() {
    static auto* const pager = new Pager;
    return *pager;
  }

  /// 0 is none.
  std::size_t limit() const { return limit_; }

  void begin(std::size_t limit, std::string folder) {
    const std::scoped_lock lock(mutex_);
    if (limit_ != 0) throw UsageError("a process can have only one memory limit at a time");
    folder_ = std::move(folder);
    unmap(map_file(least_bytes));  // A bad folder shows now.
    limit_ = limit;
  }
  void end() {
    const std::scoped_lock lock(mutex_);
    limit_ = 0;
    drop_idle_slabs();
  }

  /// Null without a limit. Throws DataError when the disk is full.
  void* allocate(std::size_t bytes) {
    if (limit_ == 0) return nullptr;
    const std::scoped_lock lock(mutex_);
    return bytes > largest_piece ? map_file(bytes) : take_piece(std::bit_ceil(bytes));
  }

  /// False for memory that did not come from allocate().
  bool release(void* memory, std::size_t bytes) noexcept {
    if (file_count_ == 0) return false;
    auto* const start = static_cast<char*>(memory);
    const std::scoped_lock lock(mutex_);
    if (!holds(start)) return false;
    if (bytes > largest_piece) {
      unmap(start);
    } else {
      free_pieces_[std::bit_ceil(bytes)].push_back(start);
      --pieces_in_use_;
      drop_idle_slabs();
    }
    return true;
  }

  /// Lets another mapped file be evicted too, until forget().
  void watch(void* start, std::size_t bytes) {
    const std::scoped_lock lock(mutex_);
    mappings_[static_cast<char*>(start)] = bytes;
  }
  void forget(void* start) {
    const std::scoped_lock lock(mutex_);
    mappings_.erase(static_cast<char*>(start));
  }

  /// Evicts the next stretch of all mappings, round and round; false at the end of a round. What is in use
  /// comes back and what is not stays out, so no record of use is needed.
  bool evict_some() {
    const std::scoped_lock lock(mutex_);
    auto mapping = mappings_.upper_bound(hand_);
    if (holds(hand_)) {
      --mapping;
    } else {
      hand_ = mapping == mappings_.end() ? nullptr : mapping->first;
      if (hand_ == nullptr) return false;
    }
    const std::size_t bytes = std::min<std::size_t>(stretch, mapping->first + mapping->second - hand_);
    evict_pages(hand_, bytes);
    hand_ += bytes;
    return true;
  }

 private:
  static constexpr std::size_t stretch = std::size_t{1} << 22U;
  /// A process may have only so many mappings, so arrays up to this size share slabs.
  static constexpr std::size_t largest_piece = std::size_t{1} << 20U;
  static constexpr std::size_t slab_bytes = std::size_t{1} << 22U;

  bool holds(char* address) const {
    auto mapping = mappings_.upper_bound(address);
    if (mapping == mappings_.begin()) return false;
    --mapping;
    return std::less()(address, mapping->first + mapping->second);
  }

  char* map_file(std::size_t bytes) {
    bytes = (bytes + page_bytes() - 1) / page_bytes() * page_bytes();
    char* const start = map_nameless_file(folder_, bytes);
    ++file_count_;
    return mappings_.emplace(start, bytes).first->first;
  }

  void unmap(char* start) {
    unmap_pages(start, mappings_.extract(start).mapped());
    --file_count_;
  }

  char* take_piece(std::size_t bytes) {
    std::vector<char*>& pieces = free_pieces_[bytes];
    if (pieces.empty()) {
      char* const slab = slabs_.emplace_back(map_file(slab_bytes));
      // With room for every piece, release() never allocates.
      pieces.reserve(pieces.capacity() + slab_bytes / bytes);
      for (std::size_t end = slab_bytes; end > 0; end -= bytes) pieces.push_back(slab + end - bytes);
    }
    ++pieces_in_use_;
    char* const piece = pieces.back();
    pieces.pop_back();
    return piece;
  }

  void drop_idle_slabs() {
    if (limit_ != 0 || pieces_in_use_ > 0) return;
    for (char* const slab : std::exchange(slabs_, {})) unmap(slab);
    free_pieces_.clear();
  }

  std::mutex mutex_;
  std::atomic<std::size_t> limit_ = 0;
  std::atomic<std::size_t> file_count_ = 0;
  std::string folder_;
  std::map<char*, std::size_t> mappings_;
  char* hand_ = nullptr;
  std::vector<char*> slabs_;
  std::map<std::size_t, std::vector<char*>> free_pieces_;
  std::size_t pieces_in_use_ = 0;
};

}  // namespace graft::detail
