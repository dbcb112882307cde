// The graft program with the shipped systems alone. Link to graft::program; program/program.hpp takes others.
#pragma once

#include "graft/core/version.hpp"

namespace graft::program {

/// Runs the command that the arguments name, and returns the exit status; call it once.
[[nodiscard]] int run(int argc, char** argv);

}  // namespace graft::program
