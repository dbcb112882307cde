// Moved; this path stays for released programs.
#include "graft/dependency/order_model.hpp"
