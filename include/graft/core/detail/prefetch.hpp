// Asks the processor to start loading an address into its cache. The address need not be valid.
#pragma once

#include <cstddef>
#include <cstdint>

#include "graft/core/version.hpp"

namespace graft::detail {

inline void prefetch(const void* address) {
  __builtin_prefetch(address);
  // Without this empty statement, GCC would remove calls to a function that does nothing but prefetch.
  asm volatile("");
}

/// Does the same for each cache line that holds any of these bytes.
inline void prefetch_bytes(const void* first, std::size_t count) {
  constexpr std::size_t cache_line = 64;
  const auto begin = reinterpret_cast<std::uintptr_t>(first);
  for (std::uintptr_t line = begin / cache_line * cache_line; line < begin + count; line += cache_line)
    prefetch(reinterpret_cast<const void*>(line));  // NOLINT(performance-no-int-to-ptr): it is never read.
}

}  // namespace graft::detail
