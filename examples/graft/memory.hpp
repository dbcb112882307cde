// --memory, for the commands that build models.
#pragma once

#include <functional>
#include <vector>

#include "command.hpp"

namespace graft::program {

std::vector<Flag> memory_flags();

/// Runs a command under the call's limit, if it has one.
int within_memory(const Call& call, const std::function<int(const Call&)>& run);

}  // namespace graft::program
