#include "input.hpp"

#include <unistd.h>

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

}  // namespace graft::program
