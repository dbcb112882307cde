// Moved; this path stays for released programs.
#include "graft/model/binary_file.hpp"
