// Moved; this path stays for released programs.
#include "graft/dependency/matching.hpp"
