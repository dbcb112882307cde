// The graft program as a call. Link to graft::program.
//
//   int main(int argc, char** argv) { return graft::program::run(argc, argv, {adapt_system<MyParts>()}); }
//
// program/adapter.hpp makes a System of your own, and program/shipped.hpp adds features to graft's.
#pragma once

#include <string>
#include <vector>

#include "graft/program/run.hpp"
#include "graft/program/system.hpp"

namespace graft::program {

/// As in program/run.hpp. `own` systems join the shipped ones, and replace any of the same name.
[[nodiscard]] int run(int argc, char** argv, std::vector<System> own);

/// Throws UsageError if none has this name.
[[nodiscard]] System shipped_system(const std::string& name);

}  // namespace graft::program
