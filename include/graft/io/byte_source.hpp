// Where a reader's bytes come from: a file, a descriptor, a string, or a function of the user's.
#pragma once

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <filesystem>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <system_error>

#include "graft/core/errors.hpp"

namespace graft {

/// Fills the start of a buffer and returns the count, 0 at the end. It gives what is at hand rather than wait
/// for a full buffer, so that input from a pipe is answered as it arrives.
using ByteSource = std::function<std::size_t(std::span<char>)>;

namespace detail {

inline DataError system_failure(const std::string& file, const std::string& action) {
  return {file, 0, "cannot " + action + ": " + std::generic_category().message(errno)};
}

class OpenFile {
 public:
  OpenFile(const std::filesystem::path& path, int flags)
      : descriptor_(::open(path.c_str(), flags | O_CLOEXEC, 0666)) {
    if (descriptor_ < 0) throw system_failure(path.string(), "open");
  }
  OpenFile(const OpenFile&) = delete;
  OpenFile& operator=(const OpenFile&) = delete;
  ~OpenFile() { ::close(descriptor_); }

  int descriptor() const { return descriptor_; }

 private:
  int descriptor_;
};

}  // namespace detail

/// The descriptor stays the caller's to close.
inline ByteSource descriptor_source(int descriptor, std::string name) {
  return [descriptor, name = std::move(name)](std::span<char> buffer) {
    while (true) {
      const auto count = ::read(descriptor, buffer.data(), buffer.size());
      if (count >= 0) return static_cast<std::size_t>(count);
      if (errno != EINTR) throw detail::system_failure(name, "read");
    }
  };
}

inline ByteSource file_source(const std::filesystem::path& path) {
  auto file = std::make_shared<detail::OpenFile>(path, O_RDONLY);
  return [file, read = descriptor_source(file->descriptor(), path.string())](std::span<char> buffer) {
    return read(buffer);
  };
}

inline ByteSource text_source(std::string text) {
  return [text = std::move(text), done = std::size_t{0}](std::span<char> buffer) mutable {
    const std::size_t count = text.copy(buffer.data(), buffer.size(), done);
    done += count;
    return count;
  };
}

}  // namespace graft
