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
ByteSource descriptor_source(int descriptor, std::string name);

/// Opens the file at once, and throws DataError if it cannot.
ByteSource file_source(const std::filesystem::path& path);

/// The bytes of a string.
ByteSource text_source(std::string text);

}  // namespace graft

#ifndef GRAFT_COMPILED
#include "graft/io/detail/byte_source_definitions.hpp"
#endif
