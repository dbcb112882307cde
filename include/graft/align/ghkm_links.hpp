// Moved; this path stays for released programs.
#include "graft/extract/ghkm_links.hpp"
