// Moved; this path stays for released programs.
#include "graft/dependency/projected_corpus.hpp"
