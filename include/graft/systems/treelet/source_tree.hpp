// Moved; this path stays for released programs.
#include "graft/dependency/source_tree.hpp"
