// The fuzz target for the program's way in: gzip, encodings, normal form, lower-casing, and recognising a
// format.
#pragma once

#include "fuzz/parsers.hpp"
#include "input.hpp"
#include "support/files.hpp"

namespace graft::fuzz {

inline void text(std::string_view bytes) {
  static const testing::ScratchFolder scratch;
  const std::string path = scratch.write("text", std::string(bytes));
  // Deflate expands by at most about a thousand times.
  const std::size_t most_sentences = 1100 * bytes.size();
  try {
    for (const auto& sentence :
         read_all(program::open_text(path, bytes.size() % 2 == 0), InputFormat::automatic, most_sentences)) {
      if (!sentence) continue;
      expect(detail::find_bad_utf8(join_tokens(tokens(*sentence))) == std::string_view::npos,
             "words are UTF-8");
    }
  } catch (const DataError& error) {
    expect(bytes.starts_with("\x1F\x8B") && std::string_view(error.what()).starts_with(path),
           "only bad gzip data ends a file, and by name");
  }
}

}  // namespace graft::fuzz
