// Moved; this path stays for released programs.
#include "graft/graph/hypergraph.hpp"
#include "graft/search/rule.hpp"
