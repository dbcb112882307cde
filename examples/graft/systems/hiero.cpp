#include "graft/program/hiero.hpp"

#include "system.hpp"

namespace graft::program {

System hiero_system() { return adapt_system<HieroParts>(); }

}  // namespace graft::program
