// Results go to standard output; progress and warnings to standard error.
#pragma once

#include <string_view>

#include "graft/core/reporter.hpp"

namespace graft::program {

/// Writes at once, unbuffered. A failed write throws DataError.
void print(std::string_view text);

/// It shows progress if standard error is a terminal. If not, `logs_steps` gives each step one line.
Reporter console_reporter(bool logs_steps = false);

/// Takes the progress line off the terminal, before other text goes there.
void clear_progress();

}  // namespace graft::program
