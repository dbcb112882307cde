#include "graft/program/template.hpp"

#include "system.hpp"

namespace graft::program {

System template_system() { return adapt_system<TemplateParts>(); }

}  // namespace graft::program
