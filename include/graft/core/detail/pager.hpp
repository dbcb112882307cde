// Where large arrays live under a MemoryLimit: in mapped temporary files, whose pages can leave memory at any
// time and come back when they are touched. The files have no names, so no kind of exit leaves one behind.
#pragma once

#include <algorithm>
#include <atomic>
#include <bit>
#include <cstddef>
#include <map>
#include <memory>
#include <mutex>
#include <new>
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
  static Pager& instance();

  /// 0 is none.
  std::size_t limit() const { return limit_; }

  void begin(std::size_t limit, std::string folder);
  void end();

  /// Null without a limit. Throws DataError when the disk is full.
  void* allocate(std::size_t bytes);

  /// False for memory that did not come from allocate().
  bool release(void* memory, std::size_t bytes) noexcept;

  /// Lets another mapped file be evicted too, until forget().
  void watch(void* start, std::size_t bytes);
  void forget(void* start);

  /// Evicts the next stretch of all mappings, round and round; false at the end of a round. What is in use
  /// comes back and what is not stays out, so no record of use is needed.
  bool evict_some();

 private:
  static constexpr std::size_t stretch = std::size_t{1} << 22U;
  /// A process may have only so many mappings, so arrays up to this size share slabs.
  static constexpr std::size_t largest_piece = std::size_t{1} << 20U;
  static constexpr std::size_t slab_bytes = std::size_t{1} << 22U;

  bool holds(char* address) const;

  char* map_file(std::size_t bytes);

  void unmap(char* start);

  char* take_piece(std::size_t bytes);

  void drop_idle_slabs();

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

/// From the pager under a limit, and otherwise from the heap.
void* allocate_large(std::size_t bytes, std::size_t alignment);

void deallocate_large(void* memory, std::size_t bytes, std::size_t alignment) noexcept;

}  // namespace graft::detail

#ifndef GRAFT_COMPILED
#include "graft/core/detail/pager_definitions.hpp"
#endif
