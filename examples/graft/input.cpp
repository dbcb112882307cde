#include "input.hpp"

#include <unistd.h>

#include "graft/io/output_file.hpp"
#include "graft/text/language.hpp"
#include "unpacking.hpp"

namespace graft::program {
namespace {

LineReader open_with(const std::string& path, LineReader::Filter filter) {
  const std::string name = path == "-" ? "standard input" : path;
  return {unpacked(path == "-" ? descriptor_source(STDIN_FILENO, name) : file_source(path), name), name,
          std::move(filter)};
}

}  // namespace

LineReader open_text(const std::string& path) {
  return open_with(path, [](std::string& line) { line = composed(std::move(line)); });
}

LineReader open_text_verbatim(const std::string& path) { return open_with(path, {}); }

void require_writable(const std::string& path) {
  // To open a pipe would wait for its reader, and to close it would end that reader's input.
  if (path != "-" && !std::filesystem::is_other(path)) static_cast<void>(OutputFile(path));
}

}  // namespace graft::program
