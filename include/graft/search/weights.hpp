// Feature weights by name, as people and files give them.
#pragma once

#include <map>
#include <string>

#include "graft/core/version.hpp"

namespace graft {

/// Dense and sparse weights alike.
using NamedWeights = std::map<std::string, double>;

}  // namespace graft
