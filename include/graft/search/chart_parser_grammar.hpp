// Moved; this path stays for released programs.
#include "graft/parse/chart_grammar.hpp"
