// The processes of one job, called ranks, and the threads of each. cluster/mpi.hpp has the real thing.
//
// A function that takes Workers with a cluster is called by every rank, with the same arguments. It gives the
// first rank the result that one process would get, and the others an empty one unless it says otherwise. If
// it throws on any rank, the others may wait for ever: end the job, as MpiCluster::abort does.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>

#include "graft/core/reporter.hpp"

namespace graft {

/// Laws: messages from one rank to another arrive in order, and send() and receive() are safe from several
/// threads. Every rank calls broadcast() and sum(), in the same order.
class Cluster {
 public:
  virtual ~Cluster() = default;

  virtual std::size_t rank() const = 0;
  virtual std::size_t size() const = 0;

  /// It may wait for the receiver.
  virtual void send(std::size_t to, std::string_view message) = 0;
  virtual std::string receive(std::size_t from) = 0;
  /// Every rank gets the first rank's message.
  virtual void broadcast(std::string& message) = 0;
  /// Every rank gets the sums over all ranks.
  virtual void sum(std::span<std::uint64_t> values) = 0;
};

struct Workers {
  /// Of this process; 0 is one a core.
  std::size_t threads;
  Cluster* cluster;

  Workers(std::size_t own_threads = 0, Cluster* ranks = nullptr)
      : threads(own_threads), cluster(ranks != nullptr && ranks->size() > 1 ? ranks : nullptr) {}

  std::size_t rank() const { return cluster == nullptr ? 0 : cluster->rank(); }
  std::size_t ranks() const { return cluster == nullptr ? 1 : cluster->size(); }
  bool is_first() const { return rank() == 0; }

  /// Numbered pieces of work are dealt out like cards.
  bool owns(std::size_t piece) const { return piece % ranks() == rank(); }
  /// How many of that many pieces this rank owns, and which is its n-th.
  std::size_t share_of(std::size_t pieces) const { return (pieces + ranks() - 1 - rank()) / ranks(); }
  std::size_t own_piece(std::size_t n) const { return n * ranks() + rank(); }

  void sum(std::span<std::uint64_t> values) const {
    if (cluster != nullptr) cluster->sum(values);
  }
  /// For what every rank would report alike.
  Reporter once(const Reporter& reporter) const { return is_first() ? reporter : Reporter(); }
};

}  // namespace graft
