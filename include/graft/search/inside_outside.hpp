// Moved; this path stays for released programs.
#include "graft/graph/inside_outside.hpp"
#include "graft/search/rule.hpp"
