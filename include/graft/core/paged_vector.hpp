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

template <class T>
struct PagedAllocator {
  using value_type = T;

  PagedAllocator() = default;
  template <class Other>
  PagedAllocator(PagedAllocator<Other> /*other*/) {}

  T* allocate(std::size_t count) {
    if (count * sizeof(T) < Pager::least_bytes) return std::allocator<T>().allocate(count);
    return static_cast<T*>(allocate_large(count * sizeof(T), alignof(T)));
  }
  void deallocate(T* items, std::size_t count) noexcept {
    if (count * sizeof(T) < Pager::least_bytes) return std::allocator<T>().deallocate(items, count);
    deallocate_large(items, count * sizeof(T), alignof(T));
  }

  bool operator==(const PagedAllocator&) const = default;
};

}  // namespace detail

template <class T>
using PagedVector = std::vector<T, detail::PagedAllocator<T>>;

}  // namespace graft
