#include "graft/program/transfer.hpp"

#include "system.hpp"

namespace graft::program {

System transfer_system() { return adapt_system<TransferParts>(); }

}  // namespace graft::program
