// Moved; this path stays for released programs.
#include "graft/explain/explanation_page.hpp"
