#include "graft/program/treelet.hpp"

#include "system.hpp"

namespace graft::program {

System treelet_system() { return adapt_system<TreeletParts>(); }

}  // namespace graft::program
