// Feature weights by name, as people and files give them.
#pragma once

#include <map>
#include <string>

namespace graft {

using NamedWeights = std::map<std::string, double>;

}  // namespace graft
