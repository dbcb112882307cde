// Moved; this path stays for released programs.
#include "graft/model/model_folder.hpp"
