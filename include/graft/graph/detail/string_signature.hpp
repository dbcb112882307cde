// A polynomial hash of a string of words, modulo 2^61 - 1, that is put together from its parts' hashes.
#pragma once

#include <cstdint>

#include "graft/core/hash.hpp"

namespace graft::detail {

struct StringSignature {
  std::uint64_t hash = 0;
  /// The base to the power of the length.
  std::uint64_t shift = 1;

  static StringSignature of_word(std::uint32_t word) {
    return {hash_values(word) >> 4U, 0x0B7E151628AED2A7ULL};
  }

  void append(const StringSignature& next) {
    hash = multiply_add(hash, next.shift, next.hash);
    shift = multiply_add(shift, next.shift, 0);
  }

 private:
  static std::uint64_t multiply_add(std::uint64_t first, std::uint64_t second, std::uint64_t addend) {
    constexpr std::uint64_t prime = (std::uint64_t{1} << 61U) - 1;
    const __uint128_t wide = static_cast<__uint128_t>(first) * second + addend;
    const std::uint64_t folded =
        (static_cast<std::uint64_t>(wide) & prime) + static_cast<std::uint64_t>(wide >> 61U);
    return folded >= prime ? folded - prime : folded;
  }
};

}  // namespace graft::detail
