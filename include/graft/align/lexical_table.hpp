// Moved; this path stays for released programs.
#include "graft/extract/lexical_table.hpp"
