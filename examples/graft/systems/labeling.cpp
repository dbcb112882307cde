#include "graft/program/labeling.hpp"

#include "system.hpp"

namespace graft::program {

System labeling_system() { return adapt_system<LabelingParts>(); }

}  // namespace graft::program
