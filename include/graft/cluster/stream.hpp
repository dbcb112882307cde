// parallel_stream over a cluster. The first rank reads and writes, and hands each item to whichever rank has
// a place free, itself included. Items and results must be types of core/detail/packing.hpp.
#pragma once

#include <concepts>
#include <condition_variable>
#include <cstddef>
#include <deque>
#include <exception>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

#include "graft/cluster/detail/messages.hpp"
#include "graft/core/parallel.hpp"

namespace graft {

namespace detail {

template <std::default_initializable Result>
struct Reply {
  std::optional<Result> result{};
  std::string failure{};

  template <Archive A>
  void serialize(A& archive) {
    archive(result, failure);
  }
};

/// The other ranks as the first sees them: places to put an item, and replies in the order of the items.
class RankPool {
 public:
  RankPool(Cluster& cluster, std::size_t own_threads) : cluster_(cluster), lines_(cluster.size()) {
    free_.assign(own_threads, 0);
    for (std::size_t rank = 1; rank < cluster.size(); ++rank) {
      // Spare places keep a rank busy while its replies are on their way.
      free_.insert(free_.end(), 2 * receive_object<std::size_t>(cluster, rank) + 2, rank);
    }
  }

  std::size_t places() const { return free_.size(); }

  /// For as many threads at once as there are places.
  template <std::default_initializable Item, std::invocable<Item> Work>
  auto run(Item item, Work& work) {
    const auto give_back = [this](const std::size_t* rank) {
      const std::scoped_lock lock(mutex_);
      free_.push_back(*rank);
    };
    const std::size_t rank = take_place();
    const std::unique_ptr<const std::size_t, decltype(give_back)> place(&rank, give_back);
    if (rank == 0) return work(std::move(item));
    auto reply = ask<Reply<std::invoke_result_t<Work&, Item>>>(rank, std::optional(std::move(item)));
    if (!reply.result) throw Error("rank " + std::to_string(rank) + ": " + reply.failure);
    return std::move(*reply.result);
  }

 private:
  struct Line {
    std::mutex sending;
    std::size_t sent = 0;
    std::mutex receiving;
    std::size_t received = 0;
    std::condition_variable turn;
  };

  std::size_t take_place() {
    const std::scoped_lock lock(mutex_);
    const std::size_t rank = free_.front();
    free_.pop_front();
    return rank;
  }

  template <std::default_initializable Answer, std::default_initializable Question>
  Answer ask(std::size_t rank, const Question& question) {
    Line& line = lines_[rank];
    std::unique_lock lock(line.sending);
    const std::size_t ticket = line.sent++;
    send_object(cluster_, rank, question);
    lock.unlock();
    lock = std::unique_lock(line.receiving);
    line.turn.wait(lock, [&] { return line.received == ticket; });
    ++line.received;
    line.turn.notify_all();
    return receive_object<Answer>(cluster_, rank);
  }

  Cluster& cluster_;
  std::vector<Line> lines_;
  std::mutex mutex_;
  std::deque<std::size_t> free_;
};

template <std::default_initializable Item, std::invocable<Item> Work>
void serve_first_rank(Cluster& cluster, std::size_t threads, Work& work) {
  using Answer = Reply<std::invoke_result_t<Work&, Item>>;
  send_object(cluster, 0, threads);
  const auto answer = [&](Item item) {
    try {
      return Answer{.result = work(std::move(item))};
    } catch (const std::exception& error) {
      return Answer{.failure = error.what()};
    }
  };
  parallel_stream(
      threads, [&] { return receive_object<std::optional<Item>>(cluster, 0); }, answer,
      [&](const Answer& reply) { send_object(cluster, 0, reply); });
}

}  // namespace detail

/// Only the first rank calls `read` and `write`. What `work` throws elsewhere is an Error there.
template <std::invocable Read, class Item = typename std::invoke_result_t<Read&>::value_type,
          std::invocable<Item> Work, std::invocable<std::invoke_result_t<Work&, Item>> Write>
void cluster_stream(const Workers& workers, Read read, Work work, Write write) {
  const std::size_t threads = thread_count(workers.threads);
  if (!workers.is_first()) return detail::serve_first_rank<Item>(*workers.cluster, threads, work);
  std::optional<detail::RankPool> pool;
  if (workers.cluster != nullptr) pool.emplace(*workers.cluster, threads);
  const auto dismiss = [&] {
    for (std::size_t rank = 1; rank < workers.ranks(); ++rank) {
      detail::send_object(*workers.cluster, rank, std::optional<Item>());
    }
  };
  try {
    parallel_stream(
        pool ? pool->places() : threads, read,
        [&](Item item) { return pool ? pool->run(std::move(item), work) : work(std::move(item)); }, write);
  } catch (...) {
    dismiss();
    throw;
  }
  dismiss();
}

}  // namespace graft
