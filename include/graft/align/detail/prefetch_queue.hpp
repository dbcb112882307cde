// Addresses that will be read soon. A processor can wait for only a few cache misses at once, so a burst of
// prefetches stalls it. Issued a few at a time between the steps of a computation, they cost almost nothing.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "graft/core/detail/prefetch.hpp"

namespace graft::detail {

class PrefetchQueue {
 public:
  /// Adds every cache line of an array, which must not be empty.
  template <class T>
  void add_all(std::span<const T> items) {
    constexpr std::size_t line_bytes = 64;
    const auto* const bytes = reinterpret_cast<const char*>(items.data());
    const void** next = extend(items.size_bytes() / line_bytes + 2);
    for (std::size_t at = 0; at < items.size_bytes(); at += line_bytes) *next++ = bytes + at;
    *next++ = bytes + items.size_bytes() - 1;
    size_ = next - addresses_.data();
  }
  template <class T>
  void add_indexed(const T* items, std::span<const std::uint32_t> indices) {
    const void** next = extend(indices.size());
    for (const std::uint32_t index : indices) *next++ = items + index;
  }
  void add(const void* address) { *extend(1) = address; }

  /// Divides the addresses into shares for so many calls of issue_share().
  void divide(std::size_t shares) { share_ = size_ / shares + 1; }
  [[gnu::always_inline]] void issue_share() {
    const std::size_t rest = size_ - std::min(size_, share_);
    for (const void* address : std::span(addresses_.data() + rest, size_ - rest)) prefetch(address);
    size_ = rest;
  }

 private:
  const void** extend(std::size_t count) {
    size_ += count;
    if (size_ > addresses_.size()) addresses_.resize(2 * size_);
    return addresses_.data() + size_ - count;
  }

  std::vector<const void*> addresses_;
  std::size_t size_ = 0;
  std::size_t share_ = 0;
};

}  // namespace graft::detail
