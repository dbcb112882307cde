// A Cluster on MPI. Only this header needs MPI, and graft.hpp leaves it out; link to MPI::MPI_CXX.
//
//   MpiCluster cluster;
//   const auto model = treelet::train(corpus, {}, {.cluster = &cluster});
//   if (cluster.rank() == 0) model.save("model");
//
// An error inside MPI, such as a rank that died, ends the whole job.
#pragma once

#include <mpi.h>

#include <algorithm>
#include <chrono>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <mutex>
#include <string>
#include <thread>

#include "graft/cluster/cluster.hpp"
#include "graft/core/errors.hpp"

namespace graft {

class MpiCluster final : public Cluster {
 public:
  /// All ranks of the job. It starts and ends MPI, unless the caller has started it, which must then be with
  /// MPI_THREAD_SERIALIZED or more.
  MpiCluster() {
    int started = 0;
    int threading = 0;
    MPI_Initialized(&started);
    owns_mpi_ = started == 0;
    if (owns_mpi_) MPI_Init_thread(nullptr, nullptr, MPI_THREAD_SERIALIZED, &threading);
    MPI_Query_thread(&threading);
    if (threading < MPI_THREAD_SERIALIZED) throw UsageError("graft needs MPI_THREAD_SERIALIZED or more");
    MPI_Comm_dup(MPI_COMM_WORLD, &ranks_);
    MPI_Comm_set_errhandler(ranks_, MPI_ERRORS_ARE_FATAL);
    MPI_Comm_rank(ranks_, &rank_);
    MPI_Comm_size(ranks_, &size_);
    MPI_Comm machine = MPI_COMM_NULL;
    MPI_Comm_split_type(ranks_, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
    MPI_Comm_size(machine, &ranks_here_);
    MPI_Comm_free(&machine);
  }
  MpiCluster(const MpiCluster&) = delete;
  MpiCluster& operator=(const MpiCluster&) = delete;
  /// Waits for all ranks, so after an error on one, call abort() instead.
  ~MpiCluster() override {
    complete([&](MPI_Request* request) { MPI_Ibarrier(ranks_, request); });
    MPI_Comm_free(&ranks_);
    if (owns_mpi_) MPI_Finalize();
  }

  std::size_t rank() const override { return rank_; }
  std::size_t size() const override { return size_; }
  std::size_t ranks_on_this_machine() const { return ranks_here_; }

  /// Ends every rank.
  [[noreturn]] void abort(int status) {
    const std::scoped_lock lock(mutex_);
    MPI_Abort(ranks_, status);
    std::_Exit(status);
  }

  void send(std::size_t to, std::string_view message) override {
    const int bytes = length(message);
    complete([&](MPI_Request* request) {
      MPI_Isend(std::to_address(message.begin()), bytes, MPI_BYTE, static_cast<int>(to), 0, ranks_, request);
    });
  }

  std::string receive(std::size_t from) override {
    MPI_Message found = MPI_MESSAGE_NULL;
    MPI_Status status{};
    wait_until([&](int* done) { MPI_Improbe(static_cast<int>(from), 0, ranks_, done, &found, &status); });
    std::string message;
    complete([&](MPI_Request* request) {
      int bytes = 0;
      MPI_Get_count(&status, MPI_BYTE, &bytes);
      message.resize(bytes);
      MPI_Imrecv(message.data(), bytes, MPI_BYTE, &found, request);
    });
    return message;
  }

  void broadcast(std::string& message) override {
    int bytes = length(message);
    complete([&](MPI_Request* request) { MPI_Ibcast(&bytes, 1, MPI_INT, 0, ranks_, request); });
    message.resize(bytes);
    complete([&](MPI_Request* request) { MPI_Ibcast(message.data(), bytes, MPI_BYTE, 0, ranks_, request); });
  }

  void sum(std::span<std::uint64_t> values) override {
    // In parts, since MPI keeps a buffer of the same size, which no memory limit would see.
    constexpr std::size_t most = std::size_t{1} << 18U;
    for (std::size_t first = 0; first < values.size(); first += most) {
      const auto count = static_cast<int>(std::min(most, values.size() - first));
      complete([&](MPI_Request* request) {
        MPI_Iallreduce(MPI_IN_PLACE, &values[first], count, MPI_UINT64_T, MPI_SUM, ranks_, request);
      });
    }
  }

 private:
  static int length(std::string_view message) {
    if (message.size() > INT32_MAX) throw UsageError("a message must be under 2 GB");
    return static_cast<int>(message.size());
  }

  /// MPI's own waiting spins, and would take a core from the threads that have work.
  template <std::invocable<int*> Test>
  void wait_until(const Test& test) {
    using Clock = std::chrono::steady_clock;
    const auto start = Clock::now();
    for (int done = 0, tries = 0;; ++tries) {
      {
        const std::scoped_lock lock(mutex_);
        test(&done);
      }
      if (done != 0) return;
      if (tries < 4) continue;
      std::this_thread::sleep_for(
          std::min<Clock::duration>((Clock::now() - start) / 4, std::chrono::milliseconds(5)));
    }
  }

  template <std::invocable<MPI_Request*> Begin>
  void complete(const Begin& begin) {
    MPI_Request request = MPI_REQUEST_NULL;
    {
      const std::scoped_lock lock(mutex_);
      begin(&request);
    }
    wait_until([&](int* done) { MPI_Test(&request, done, MPI_STATUS_IGNORE); });
  }

  std::mutex mutex_;
  MPI_Comm ranks_ = MPI_COMM_NULL;
  int rank_ = 0;
  int size_ = 1;
  int ranks_here_ = 1;
  bool owns_mpi_ = false;
};

}  // namespace graft
