// The program's way to open files. Text is unpacked, and its lines are brought to Unicode NFC.
#pragma once

#include <string>

#include "graft/io/line_reader.hpp"

namespace graft::program {

/// "-" is standard input.
LineReader open_text(const std::string& path);

/// The same without NFC, for scoring, where sacreBLEU compares the bytes as they are.
LineReader open_text_verbatim(const std::string& path);

/// Throws DataError if the file could not be written, so that a bad path shows before a long job.
void require_writable(const std::string& path);

}  // namespace graft::program
