// Moved; this path stays for released programs.
#include "graft/graph/semiring.hpp"
