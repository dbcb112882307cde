// Moved; this path stays for released programs.
#include "graft/model/model.hpp"
#include "graft/model/training.hpp"
