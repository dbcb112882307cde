// Moved; this path stays for released programs.
#include "graft/learn/context_lexicon_trainer.hpp"
