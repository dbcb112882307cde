// The program's way to open text: it is unpacked, and its lines are brought to Unicode NFC.
#pragma once

#include <string>

#include "graft/io/line_reader.hpp"

namespace graft::program {

/// "-" is standard input.
LineReader open_text(const std::string& path);

/// The same without NFC, for scoring, where sacreBLEU compares the bytes as they are.
LineReader open_text_verbatim(const std::string& path);

}  // namespace graft::program
