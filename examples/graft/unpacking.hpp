// Compressed input, recognised by its content.
#pragma once

#include <string>

#include "graft/io/byte_source.hpp"

namespace graft::program {

/// The bytes inside gzip, xz, bzip2 or zstd data; any others as they are. Damage throws DataError.
ByteSource unpacked(ByteSource source, const std::string& name);

}  // namespace graft::program
