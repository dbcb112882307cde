// The program as one rank of an MPI job.
#pragma once

#include <cstddef>

#include "graft/cluster/cluster.hpp"

namespace graft::program {

/// Joins the job that a launcher started this process in. Null if there is none, or if GRAFT_MPI is "off".
Cluster* join_job();

/// This rank's share of the machine's cores.
std::size_t default_threads();

/// Waits for the other ranks.
void leave_job();

/// Ends all ranks, if there are others.
void abort_job(int status);

}  // namespace graft::program
