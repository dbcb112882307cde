// Moved; this path stays for released programs.
#include "graft/model/training.hpp"
