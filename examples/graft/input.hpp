// The program's way to open files. Text is unpacked, and its lines are brought to Unicode NFC.
#pragma once

#include <map>
#include <string>

#include "graft/io/line_reader.hpp"

namespace graft::program {

/// While it lives, these texts stand for the files of their names, on the thread that made it.
class TextsInMemory {
 public:
  explicit TextsInMemory(std::map<std::string, std::string> texts);
  TextsInMemory(const TextsInMemory&) = delete;
  TextsInMemory& operator=(const TextsInMemory&) = delete;
  ~TextsInMemory();

 private:
  std::map<std::string, std::string> outer_;
};

/// "-" is standard input.
LineReader open_text(const std::string& path);

/// The same without NFC, for scoring, where sacreBLEU compares the bytes as they are.
LineReader open_text_verbatim(const std::string& path);

/// Throws DataError if the file could not be written, so that a bad path shows before a long job.
void require_writable(const std::string& path);

}  // namespace graft::program
