// Hands the start of an array back to the system as its last reader goes on. What was there is lost.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>
#include <type_traits>

#include "graft/core/paged_vector.hpp"

namespace graft::detail {

class SpentMemory {
 public:
  explicit SpentMemory(const void* start) : kept_(static_cast<const char*>(start)) {}

  void release_before(const void* reached) {
    constexpr std::uintptr_t step = 1U << 16U;  // No system has larger pages.
    const char* const end = static_cast<const char*>(reached);
    if (end - kept_ < static_cast<std::ptrdiff_t>(4 * step)) return;
    const char* const first = kept_ + -reinterpret_cast<std::uintptr_t>(kept_) % step;
    kept_ = end - reinterpret_cast<std::uintptr_t>(end) % step;
    evict_pages(const_cast<char*>(first), kept_ - first);
  }

 private:
  const char* kept_;
};

/// Makes room for `more`, and at least doubles the capacity, without holding the items twice. If `more` is a
/// part of the items, it leaves the growing to the vector, which keeps them until they are copied.
template <class T>
  requires std::is_trivially_copyable_v<T>
[[gnu::noinline]] void grow_piecewise(PagedVector<T>& items, std::span<const T> more) {
  if (const std::less<const T*> before;
      !before(more.data(), items.data()) && before(more.data(), items.data() + items.size()))
    return;
  constexpr std::size_t piece = (std::size_t{1} << 22U) / sizeof(T) + 1;
  PagedVector<T> larger;
  larger.reserve(items.size() + std::max(items.size(), more.size()));
  SpentMemory spent(items.data());
  for (const T *first = items.data(), *end = first + items.size(); first < end;) {
    const T* const last = first + std::min<std::size_t>(piece, end - first);
    larger.insert(larger.end(), first, last);
    if (last < end) spent.release_before(last);
    first = last;
  }
  items.swap(larger);
}

}  // namespace graft::detail
