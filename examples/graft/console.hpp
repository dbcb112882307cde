// Results go to standard output; progress and warnings to standard error.
#pragma once

#include <string_view>

#include "graft/core/reporter.hpp"

namespace graft::program {

/// Writes at once, unbuffered. A failed write throws DataError.
void print(std::string_view text);

/// Shows progress only when standard error is a terminal.
Reporter console_reporter();

/// Takes the progress line off the terminal, before other text goes there.
void clear_progress();

}  // namespace graft::program
