// Starts memory on its way to the cache. Any address will do.
#pragma once

#include "graft/core/version.hpp"

namespace graft::detail {

inline void prefetch(const void* address) {
  __builtin_prefetch(address);
  // GCC drops calls to a function that does nothing but prefetch.
  asm volatile("");
}

}  // namespace graft::detail
