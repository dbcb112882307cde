// Moved; this path stays for released programs.
#include "graft/graph/kbest.hpp"
#include "graft/search/rule.hpp"
