// A fuzz target takes any bytes. It returns if graft handled or refused them, and throws if a property fails.
// libFuzzer (run.sh) and the seeded property tests (tests/library) call the same targets.
#pragma once

#include <stdexcept>
#include <string>
#include <string_view>

#include "graft/io/line_reader.hpp"

namespace graft::fuzz {

/// No graft::Error, so that no target takes it for a refusal.
inline void expect(bool holds, const char* property) {
  if (!holds) throw std::logic_error(property);
}

inline LineReader lines_of(std::string_view bytes) {
  return LineReader::from_text(std::string(bytes), "input");
}

/// The same, a few bytes at a time, as from a pipe.
inline LineReader trickle_of(std::string_view bytes) {
  return {
      [source = text_source(std::string(bytes))](std::span<char> buffer) { return source(buffer.first(3)); },
      "input"};
}

inline void expect_named(const DataError& error) {
  expect(std::string_view(error.what()).starts_with("input:"), "an error names its file");
}

}  // namespace graft::fuzz
