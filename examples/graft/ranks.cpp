#include "ranks.hpp"

#include <sched.h>

#include <algorithm>
#include <cstdlib>
#include <string_view>

#include "graft/core/errors.hpp"
#include "graft/core/parallel.hpp"
#ifdef GRAFT_HAS_MPI
#include "graft/cluster/mpi.hpp"
#endif

namespace graft::program {
namespace {

std::string_view variable(const char* name) {
  const char* value = std::getenv(name);
  return value == nullptr ? "" : value;
}

/// Starting MPI takes longer than most commands, so it is left alone unless a launcher asks for it.
bool is_launched() {
  if (variable("GRAFT_MPI") == "off") return false;
  for (const char* name : {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE"}) {
    if (!variable(name).empty()) return variable(name) != "1";
  }
  return !variable("PMIX_RANK").empty();
}

#ifdef GRAFT_HAS_MPI
// Not destroyed on the way out: after an error that would wait for ranks that never come.
MpiCluster* joined_job = nullptr;
#endif

}  // namespace

#ifdef GRAFT_HAS_MPI

Cluster* join_job() {
  if (is_launched()) joined_job = new MpiCluster;
  return joined_job;
}

std::size_t default_threads() {
  if (joined_job == nullptr) return 0;
  std::size_t share = thread_count(0) / joined_job->ranks_on_this_machine();
  cpu_set_t bound;
  if (::sched_getaffinity(0, sizeof bound, &bound) == 0)
    share = std::min<std::size_t>(share, CPU_COUNT(&bound));
  return std::max<std::size_t>(share, 1);
}

void leave_job() { delete std::exchange(joined_job, nullptr); }

void abort_job(int status) {
  if (joined_job != nullptr) joined_job->abort(status);
}

#else

Cluster* join_job() {
  if (!is_launched()) return nullptr;
  throw UsageError("this graft was built without MPI; install libopenmpi-dev and build it again");
}

std::size_t default_threads() { return 0; }
void leave_job() {}
void abort_job(int /*status*/) {}

#endif

}  // namespace graft::program
