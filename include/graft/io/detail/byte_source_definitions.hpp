// The longer functions of io/byte_source.hpp.
#pragma once

#include "graft/io/byte_source.hpp"

namespace graft {

GRAFT_DEFINITION ByteSource descriptor_source(int descriptor, std::string name) {
  return [descriptor, name = std::move(name)](std::span<char> buffer) {
    return detail::read_some(descriptor, buffer, name);
  };
}

GRAFT_DEFINITION ByteSource file_source(const std::filesystem::path& path) {
  if (std::error_code ignored; std::filesystem::exists(path / "model.json", ignored))
    throw DataError(path.string(), 0, "it is a model folder, not a file");
  auto file = std::make_shared<detail::OpenFile>(path, detail::OpenFile::reading);
  return [file, read = descriptor_source(file->descriptor(), path.string())](std::span<char> buffer) {
    return read(buffer);
  };
}

GRAFT_DEFINITION ByteSource text_source(std::string text) {
  return [text = std::move(text), done = std::size_t{0}](std::span<char> buffer) mutable {
    const std::size_t count = text.copy(buffer.data(), buffer.size(), done);
    done += count;
    return count;
  };
}

}  // namespace graft
