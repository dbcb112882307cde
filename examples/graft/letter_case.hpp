// Lower-casing, for --lowercase. It changes words, and never labels.
#pragma once

#include <string>
#include <string_view>

namespace graft::cli {

/// The text must be UTF-8.
std::string lowercase(std::string_view text);

}  // namespace graft::cli
