// Makes the checksums of a binary file right again, so that a test can get damage past them.
#pragma once

#include <cstring>
#include <string>

#include "graft/model/binary_file.hpp"

namespace graft::testing {

/// A file without a sound footer is taken to have the first layout.
inline std::string resealed(std::string bytes) {
  const auto put_sum = [&](std::size_t at, std::string_view of) {
    const std::uint64_t sum = graft::detail::checksum(of);
    std::memcpy(&bytes[at], &sum, sizeof sum);
  };
  graft::detail::BinaryFooter footer{0, 0, 1};
  if (bytes.size() >= sizeof footer)
    std::memcpy(&footer, &bytes[bytes.size() - sizeof footer], sizeof footer);
  const std::size_t blocks = graft::detail::CheckedBlocks::count_for(footer.end);
  if (footer.end > bytes.size() || footer.end + 8 * blocks + sizeof footer != bytes.size()) {
    put_sum(bytes.size() - 8, std::string_view(bytes).substr(0, bytes.size() - 8));
    return bytes;
  }
  constexpr std::size_t size = graft::detail::checked_block_bytes;
  for (std::size_t block = 0; block < blocks; ++block)
    put_sum(footer.end + 8 * block, std::string_view(bytes).substr(0, footer.end).substr(block * size, size));
  return bytes;
}

}  // namespace graft::testing
