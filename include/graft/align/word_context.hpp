// Moved; this path stays for released programs.
#include "graft/learn/word_context.hpp"
