// Independent parts of a result, such as a model's tables, dealt out to ranks and threads and gathered on the
// first rank. Every rank adds the same tasks in the same order. On a cluster, a result needs serialize().
#pragma once

#include <concepts>
#include <cstddef>
#include <functional>
#include <utility>
#include <vector>

#include "graft/cluster/detail/messages.hpp"
#include "graft/core/detail/pager.hpp"
#include "graft/core/parallel.hpp"

namespace graft {

class Tasks {
 public:
  /// The n-th task goes to the rank that owns piece n. `result` must stay in place.
  template <std::default_initializable T, std::invocable Make>
  void add(T& result, Make make) {
    Task& task = tasks_.emplace_back([&result, make] { result = make(); });
    if constexpr (requires(detail::PackingArchive<true, void (*)(void*, std::size_t)> archive) {
                    result.serialize(archive);
                  }) {
      task.deliver = [&result](Cluster& cluster, std::size_t owner) {
        if (cluster.rank() == owner) detail::send_object(cluster, 0, std::exchange(result, {}));
        if (cluster.rank() == 0) result = detail::receive_object<T>(cluster, owner);
      };
    }
  }

  void run(const Workers& workers) const {
    for (const Task& task : tasks_) {
      if (workers.ranks() > 1 && !task.deliver) throw UsageError("on a cluster, a model needs serialize()");
    }
    // Under a limit, tasks side by side would evict each other's tables.
    const std::size_t threads = detail::Pager::instance().limit() == 0 ? workers.threads : 1;
    parallel_for(workers.share_of(tasks_.size()), threads,
                 [&](std::size_t n) { tasks_[workers.own_piece(n)].make(); });
    for (std::size_t piece = 0; piece < tasks_.size(); ++piece) {
      const std::size_t owner = piece % workers.ranks();
      if (owner != 0) tasks_[piece].deliver(*workers.cluster, owner);
    }
  }

 private:
  struct Task {
    explicit Task(std::function<void()> work) : make(std::move(work)) {}
    std::function<void()> make;
    std::function<void(Cluster&, std::size_t owner)> deliver;
  };

  std::vector<Task> tasks_;
};

}  // namespace graft
