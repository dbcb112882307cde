// The program's way to open text: gzip is recognised by content, and lines are brought to Unicode NFC.
#pragma once

#include <string>

#include "graft/io/line_reader.hpp"

namespace graft::program {

/// In NFC. The text must be UTF-8.
std::string composed(std::string text);

/// "-" is standard input.
LineReader open_text(const std::string& path, bool lowercased = false);

/// The same without NFC, for scoring, where sacreBLEU compares the bytes as they are.
LineReader open_text_verbatim(const std::string& path, bool lowercased = false);

}  // namespace graft::program
