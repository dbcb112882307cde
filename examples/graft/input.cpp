#include "input.hpp"

#include <unistd.h>

#include "graft/io/output_file.hpp"
#include "graft/text/language.hpp"
#include "unpacking.hpp"

namespace graft::program {
namespace {

thread_local std::map<std::string, std::string> texts_in_memory;

LineReader open_with(const std::string& path, LineReader::Filter filter) {
  if (const auto text = texts_in_memory.find(path); text != texts_in_memory.end())
    return {text_source(text->second), path, std::move(filter)};
  const std::string name = path == "-" ? "standard input" : path;
  return {unpacked(path == "-" ? descriptor_source(STDIN_FILENO, name) : file_source(path), name), name,
          std::move(filter)};
}

}  // namespace

TextsInMemory::TextsInMemory(std::map<std::string, std::string> texts)
    : outer_(std::exchange(texts_in_memory, std::move(texts))) {}

TextsInMemory::~TextsInMemory() { texts_in_memory = std::move(outer_); }

LineReader open_text(const std::string& path) {
  return open_with(path, [](std::string& line) { line = composed(std::move(line)); });
}

LineReader open_text_verbatim(const std::string& path) { return open_with(path, {}); }

void require_writable(const std::string& path) {
  // To open a pipe would wait for its reader, and to close it would end that reader's input.
  if (path != "-" && !std::filesystem::is_other(path)) static_cast<void>(OutputFile(path));
}

}  // namespace graft::program
