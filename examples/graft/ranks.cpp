#include "ranks.hpp"

#include <algorithm>
#include <cstdlib>
#include <string>
#include <string_view>
#include <utility>

#include "graft/core/errors.hpp"
#include "graft/core/numbers.hpp"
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

/// What the launcher's variables say.
struct Launch {
  /// 0 if there may be several, but it does not say how many.
  std::size_t ranks = 1;
  bool speaks_mpi = false;
};

/// Starting MPI takes longer than most commands, so it is left alone unless a launcher asks for it.
Launch read_launch() {
  if (variable("GRAFT_MPI") == "off") return {};
  for (const char* name : {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE"}) {
    if (const auto ranks = parse_number<std::size_t>(variable(name))) return {*ranks, true};
  }
  const bool speaks_mpi = !variable("PMIX_RANK").empty();
  // A batch script has SLURM_NTASKS too, but is one process.
  for (const char* name : {"SLURM_STEP_NUM_TASKS", speaks_mpi ? "SLURM_NTASKS" : ""}) {
    if (const auto ranks = parse_number<std::size_t>(variable(name))) return {*ranks, speaks_mpi};
  }
  return {speaks_mpi ? 0U : 1U, speaks_mpi};
}

[[noreturn]] void refuse_lone_rank(const Launch& launch, const std::string& cause) {
  throw UsageError("the launcher started " + (launch.ranks == 0 ? "several" : std::to_string(launch.ranks)) +
                   " ranks, but " + cause +
                   "; each would do all the work. If they are meant to work apart, set GRAFT_MPI=off");
}

#ifdef GRAFT_HAS_MPI
// Not destroyed on the way out: after an error that would wait for ranks that never come.
MpiCluster* joined_job = nullptr;
#endif

}  // namespace

#ifdef GRAFT_HAS_MPI

Cluster* join_job() {
  const Launch launch = read_launch();
  if (launch.ranks == 1) return nullptr;
  if (!launch.speaks_mpi) refuse_lone_rank(launch, "not as an MPI job; use mpirun, or srun --mpi=pmix");
  joined_job = new MpiCluster;
  if (joined_job->size() > 1 || launch.ranks == 0) return joined_job;
  leave_job();
  refuse_lone_rank(launch, "MPI sees one; use the mpirun of the MPI that graft was built with");
}

std::size_t default_threads() {
  if (joined_job == nullptr) return 0;
  // A rank that is bound to some cores has those to itself.
  const std::size_t share = std::thread::hardware_concurrency() / joined_job->ranks_on_this_machine();
  return std::clamp<std::size_t>(share, 1, thread_count(0));
}

void leave_job() { delete std::exchange(joined_job, nullptr); }

void abort_job(int status) {
  if (joined_job != nullptr) joined_job->abort(status);
}

#else

Cluster* join_job() {
  const Launch launch = read_launch();
  if (launch.ranks == 1 || (launch.ranks == 0 && variable("PMIX_RANK") == "0")) return nullptr;
  refuse_lone_rank(launch, "this graft was built without MPI; install libopenmpi-dev and build it again");
}

std::size_t default_threads() { return 0; }
void leave_job() {}
void abort_job(int /*status*/) {}

#endif

}  // namespace graft::program
