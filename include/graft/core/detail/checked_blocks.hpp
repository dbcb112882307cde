// The checksums of a mapped file, one for each block. A block is checked when it is first read, so opening a
// file costs nothing, and no damaged byte is ever used.
#pragma once

#include <algorithm>
#include <array>
#include <atomic>
#include <bit>
#include <cstdint>
#include <cstring>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "graft/core/detail/prefetch.hpp"
#include "graft/core/errors.hpp"
#include "graft/core/hash.hpp"

namespace graft::detail {

inline constexpr std::size_t checked_block_bytes = std::size_t{1} << 16U;

/// Four independent lanes, so that it runs at the speed of memory.
inline std::uint64_t checksum(std::string_view bytes) {
  std::array<std::uint64_t, 4> lanes{1, 2, 3, 4};
  for (; bytes.size() >= sizeof lanes; bytes.remove_prefix(sizeof lanes)) {
    std::array<std::uint64_t, 4> part{};
    if (bytes.size() > 1024) prefetch(&bytes[1024]);
    std::memcpy(part.data(), bytes.data(), sizeof part);
    for (std::size_t i = 0; i < 4; ++i)
      lanes[i] = std::rotl((lanes[i] ^ part[i]) * 0x9E3779B97F4A7C15ULL, 29);
  }
  return hash_values(lanes[0], lanes[1], lanes[2], lanes[3], hash_bytes(bytes.data(), bytes.size()));
}

[[noreturn]] inline void throw_corrupt(const std::string& file, std::string_view what) {
  throw DataError(file, 0, "the file is truncated or corrupt: " + std::string(what));
}

/// Any number of threads may use it.
class CheckedBlocks {
 public:
  /// `sums` has eight bytes for each block of `bytes`, and both live as long as `mapping`.
  CheckedBlocks(std::string name, std::string_view bytes, const char* sums,
                std::shared_ptr<const void> mapping)
      : bytes_(bytes),
        is_sound_(count_for(bytes.size())),
        sums_(sums),
        name_(std::move(name)),
        mapping_(std::move(mapping)) {}

  static std::size_t count_for(std::size_t bytes) { return bytes / checked_block_bytes + 1; }

  /// Throws DataError unless these bytes of the file are as they were written.
  [[gnu::always_inline]] void require(const void* first, std::size_t size) const {
    const auto begin = static_cast<std::size_t>(static_cast<const char*>(first) - bytes_.data());
    const std::size_t block = begin / checked_block_bytes;
    if (block != (begin + size) / checked_block_bytes || !is_sound_[block].load(std::memory_order_relaxed))
        [[unlikely]] {
      check(block, begin + size);
    }
  }

 private:
  [[gnu::noinline]] [[gnu::cold]] void check(std::size_t block, std::size_t end) const {
    for (; block * checked_block_bytes < end; ++block) {
      if (is_sound_[block].load(std::memory_order_relaxed)) continue;
      std::uint64_t stored = 0;
      std::memcpy(&stored, sums_ + block * sizeof stored, sizeof stored);
      if (sum_of(block) != stored) throw_corrupt(name_, "its checksum is wrong");
      is_sound_[block].store(true, std::memory_order_relaxed);
    }
  }
  /// Apart from check(), which is optimised for size.
  [[gnu::noinline]] [[gnu::hot]] std::uint64_t sum_of(std::size_t block) const {
    return checksum(bytes_.substr(block * checked_block_bytes, checked_block_bytes));
  }

  std::string_view bytes_;
  mutable std::vector<std::atomic<bool>> is_sound_;
  const char* sums_;
  std::string name_;
  std::shared_ptr<const void> mapping_;
};

}  // namespace graft::detail
