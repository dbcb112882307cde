// Independent parts of a result, such as a model's tables, dealt out to ranks and threads and gathered on the
// first rank. Every rank adds the same tasks in the same order. On a cluster, a result needs serialize().
#pragma once

#include <concepts>
#include <cstddef>
#include <functional>
#include <map>
#include <string>
#include <string_view>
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
    add("", result, std::move(make));
  }
  /// The same for a task whose progress is reported under the name `step`. Several tasks may share a step.
  template <std::default_initializable T, std::invocable Make>
  void add(std::string step, T& result, Make make) {
    Task& task = tasks_.emplace_back(std::move(step), [&result, make] { result = make(); });
    if constexpr (requires(detail::PackingArchive<true, void (*)(void*, std::size_t)> archive) {
                    result.serialize(archive);
                  }) {
      task.deliver = [&result](Cluster& cluster, std::size_t owner) {
        if (cluster.rank() == owner) detail::send_object(cluster, 0, std::exchange(result, {}));
        if (cluster.rank() == 0) result = detail::receive_object<T>(cluster, owner);
      };
    }
  }

  /// The reporter hears of each of this rank's tasks as it starts.
  void run(const Workers& workers, const Reporter& reporter = {}) const {
    for (const Task& task : tasks_) {
      if (workers.ranks() > 1 && !task.deliver) throw UsageError("on a cluster, a model needs serialize()");
    }
    // Under a limit, tasks side by side would evict each other's tables.
    const std::size_t threads = detail::Pager::instance().limit() == 0 ? workers.threads : 1;
    const std::size_t own_count = workers.share_of(tasks_.size());
    std::map<std::string_view, std::size_t> step_sizes;
    std::vector<std::size_t> places_in_step(own_count);
    for (std::size_t n = 0; n < own_count; ++n)
      places_in_step[n] = step_sizes[tasks_[workers.own_piece(n)].step]++;
    parallel_for(own_count, threads, [&](std::size_t n) {
      const Task& task = tasks_[workers.own_piece(n)];
      if (!task.step.empty()) reporter.progress(task.step, places_in_step[n], step_sizes.at(task.step));
      task.make();
    });
    for (std::size_t piece = 0; piece < tasks_.size(); ++piece) {
      const std::size_t owner = piece % workers.ranks();
      if (owner != 0) tasks_[piece].deliver(*workers.cluster, owner);
    }
  }

 private:
  struct Task {
    Task(std::string name, std::function<void()> work) : step(std::move(name)), make(std::move(work)) {}
    std::string step;
    std::function<void()> make;
    std::function<void(Cluster&, std::size_t owner)> deliver;
  };

  std::vector<Task> tasks_;
};

}  // namespace graft
