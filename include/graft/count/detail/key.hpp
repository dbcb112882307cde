// What is counted: a few fields, each a sequence of 32-bit items, as one string of bytes. Keys sort field by
// field, and a field of numbers under 2^31 sorts as they do. No key is the start of another with as many
// fields.
#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <ranges>
#include <string>
#include <string_view>
#include <vector>

#include "graft/count/key_field.hpp"

namespace graft::detail {

inline constexpr std::size_t longest_number = 5;

/// Numbers under 2^35, in 1 to 5 bytes that sort as the numbers do. Leading ones count the further bytes.
inline char* write_number(std::uint64_t number, char* out) {
  if (number < 0x80) {
    *out = static_cast<char>(number);
    return out + 1;
  }
  const auto further = static_cast<unsigned>(std::bit_width(number) - 1) / 7;
  *out++ = static_cast<char>((0xFF00U >> further) | (number >> (8 * further)));
  for (unsigned left = further; left-- > 0;) *out++ = static_cast<char>(number >> (8 * left));
  return out;
}

inline std::uint64_t read_number(const char*& in) {
  const auto first = static_cast<unsigned char>(*in++);
  if (first < 0x80) return first;
  const int further = std::countl_one(first);
  std::uint64_t number = first & (0x7FU >> further);
  for (int left = further; left > 0; --left) number = (number << 8U) | static_cast<unsigned char>(*in++);
  return number;
}

template <KeyField Field>
char* write_field(const Field& field, char* out) {
  // The top bit goes last, so that a Symbol's variables are short. 0 ends the field.
  for (const auto item : field)
    out = write_number(std::rotl(std::bit_cast<std::uint32_t>(item), 1) + 1ULL, out);
  *out = 0;
  return out + 1;
}

/// Reads the fields of a key in turn.
class KeyReader {
 public:
  explicit KeyReader(std::string_view key) : start_(std::to_address(key.begin())), next_(start_) {}

  template <KeyItem T>
  void read(std::vector<T>& field) {
    field.clear();
    while (const std::uint64_t number = read_number(next_)) {
      field.push_back(std::bit_cast<T>(std::rotr(static_cast<std::uint32_t>(number - 1), 1)));
    }
  }
  void skip() {
    while (read_number(next_) != 0) {
    }
  }
  std::size_t bytes_read() const { return next_ - start_; }

 private:
  const char* start_;
  const char* next_;
};

}  // namespace graft::detail
