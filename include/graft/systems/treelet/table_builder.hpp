// Moved; this path stays for released programs.
#include "graft/dependency/table_builder.hpp"
