// A std::vector for whatever grows with the corpus. Under a MemoryLimit (core/memory_limit.hpp) it lives in a
// temporary file, and growing it throws DataError when the disk is full. Otherwise it is on the heap.
#pragma once

#include <concepts>
#include <cstddef>
#include <memory>
#include <vector>

#include "graft/core/detail/pager.hpp"

namespace graft {

namespace detail {

/// Large tables are read at random, and with small pages most of that time goes on finding the page.
inline void prefer_huge_pages(void* start, std::size_t bytes) {
  constexpr std::size_t huge = std::size_t{1} << 21U;
  if (bytes >= 2 * huge && std::align(huge, huge, start, bytes) != nullptr) {
    ask_for_huge_pages(start, bytes / huge * huge);
  }
}

template <class T>
struct PagedAllocator {
  using value_type = T;

  PagedAllocator() = default;
  template <class Other>
  PagedAllocator(PagedAllocator<Other> /*other*/) {}

  T* allocate(std::size_t count) {
    const std::size_t bytes = count * sizeof(T);
    if (bytes < Pager::least_bytes) return std::allocator<T>().allocate(count);
    if (void* paged = Pager::instance().allocate(bytes)) return static_cast<T*>(paged);
    T* items = std::allocator<T>().allocate(count);
    prefer_huge_pages(items, bytes);
    return items;
  }
  void deallocate(T* items, std::size_t count) noexcept {
    const std::size_t bytes = count * sizeof(T);
    if (bytes < Pager::least_bytes || !Pager::instance().release(items, bytes)) {
      std::allocator<T>().deallocate(items, count);
    }
  }

  bool operator==(const PagedAllocator&) const = default;
};

}  // namespace detail

template <class T>
using PagedVector = std::vector<T, detail::PagedAllocator<T>>;

}  // namespace graft
