// Moved; this path stays for released programs.
#include "graft/dependency/lattice_arranger.hpp"
