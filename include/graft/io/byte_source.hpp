// Where a reader's bytes come from: a file, a descriptor, a string, or a function of the user's.
#pragma once

#include <algorithm>
#include <filesystem>
#include <functional>
#include <memory>
#include <span>
#include <string>

#include "graft/core/detail/system.hpp"

namespace graft {

/// Fills the start of a buffer and returns the count, 0 at the end. It gives what is at hand rather than wait
/// for a full buffer, so that input from a pipe is answered as it arrives.
using ByteSource = std::function<std::size_t(std::span<char>)>;

/// The descriptor stays the caller's to close.
inline ByteSource descriptor_source(int descriptor, std::string name) {
  return [descriptor, name = std::move(name)](std::span<char> buffer) {
    return detail::read_some(descriptor, buffer, name);
  };
}

/// Opens the file at once, and throws DataError if it cannot.
inline ByteSource file_source(const std::filesystem::path& path) {
  if (std::error_code ignored; std::filesystem::exists(path / "model.json", ignored))
    throw DataError(path.string(), 0, "it is a model folder, not a file");
  auto file = std::make_shared<detail::OpenFile>(path, detail::OpenFile::reading);
  return [file, read = descriptor_source(file->descriptor(), path.string())](std::span<char> buffer) {
    return read(buffer);
  };
}

/// The bytes of a string.
inline ByteSource text_source(std::string text) {
  return [text = std::move(text), done = std::size_t{0}](std::span<char> buffer) mutable {
    const std::size_t count = text.copy(buffer.data(), buffer.size(), done);
    done += count;
    return count;
  };
}

}  // namespace graft
