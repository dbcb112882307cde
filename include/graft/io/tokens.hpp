// Moved; this path stays for released programs.
#include "graft/core/tokens.hpp"
