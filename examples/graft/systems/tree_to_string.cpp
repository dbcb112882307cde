#include "graft/program/tree_to_string.hpp"

#include "system.hpp"

namespace graft::program {

System tree_to_string_system() { return adapt_system<TreeToStringParts>(); }

}  // namespace graft::program
