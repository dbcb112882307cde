// Work on all cores. A thread count of 0 means one for each core that the process may use. When a callback
// throws, no new work starts and the first exception is thrown again to the caller.
#pragma once

#include <algorithm>
#include <atomic>
#include <concepts>
#include <condition_variable>
#include <cstddef>
#include <exception>
#include <map>
#include <mutex>
#include <optional>
#include <thread>
#include <type_traits>
#include <vector>

#include "graft/core/detail/system.hpp"

namespace graft {

/// How many threads a request means.
inline std::size_t thread_count(std::size_t requested) {
  return requested > 0
             ? requested
             : std::clamp<std::size_t>(std::thread::hardware_concurrency(), 1, detail::allowed_cores());
}

namespace detail {

/// Not every standard library has std::jthread.
struct JoinedThreads {
  std::vector<std::thread> all;

  ~JoinedThreads() {
    for (std::thread& thread : all) thread.join();
  }
};

template <std::invocable Work, std::invocable Stop>
void run_on_threads(std::size_t threads, const Work& work, const Stop& stop) {
  std::exception_ptr failure;
  std::mutex failure_mutex;
  const auto guarded = [&] {
    try {
      work();
    } catch (...) {
      stop();
      const std::scoped_lock lock(failure_mutex);
      if (!failure) failure = std::current_exception();
    }
  };
  {
    JoinedThreads others;
    for (std::size_t i = 1; i < threads; ++i) others.all.emplace_back(guarded);
    guarded();
  }
  if (failure) std::rethrow_exception(failure);
}

}  // namespace detail

/// Calls `work(i)` once for each i below `count`, in no fixed order.
template <std::invocable<std::size_t> Work>
void parallel_for(std::size_t count, std::size_t threads, const Work& work) {
  std::atomic<std::size_t> next = 0;
  detail::run_on_threads(
      std::min(count, thread_count(threads)),
      [&] {
        for (std::size_t i = next++; i < count; i = next++) work(i);
      },
      [&] { next = count; });
}

/// Streams `write(work(item))` over the items that `read()` gives until it returns an empty optional.
/// Only `work` runs in parallel. Results are written in input order, each as soon as those before it are,
/// even while `read` waits for input; a bounded number is held back, so memory does not grow with the stream.
template <std::invocable Read, class Item = typename std::invoke_result_t<Read&>::value_type,
          std::invocable<Item> Work, std::invocable<std::invoke_result_t<Work&, Item>> Write>
void parallel_stream(std::size_t threads, Read read, Work work, Write write) {
  threads = thread_count(threads);
  const std::size_t window = 64 * threads;
  std::mutex read_mutex;
  std::mutex write_mutex;
  std::condition_variable room;
  std::map<std::size_t, std::invoke_result_t<Work&, Item>> finished;
  std::size_t read_count = 0;
  std::size_t written = 0;
  bool ended = false;
  bool failed = false;

  const auto take = [&](std::size_t& index) -> std::optional<Item> {
    const std::scoped_lock reading(read_mutex);
    {
      std::unique_lock lock(write_mutex);
      room.wait(lock, [&] { return failed || read_count < written + window; });
      if (failed || ended) return std::nullopt;
    }
    ended = true;  // Stays set if read() throws.
    std::optional<Item> item = read();
    ended = !item;
    index = read_count++;
    return item;
  };
  const auto serve = [&] {
    std::size_t index = 0;
    while (auto item = take(index)) {
      auto result = work(std::move(*item));
      const std::scoped_lock lock(write_mutex);
      finished.emplace(index, std::move(result));
      for (; !finished.empty() && finished.begin()->first == written; ++written) {
        write(std::move(finished.extract(finished.begin()).mapped()));
      }
      room.notify_all();
    }
  };
  detail::run_on_threads(threads, serve, [&] {
    const std::scoped_lock lock(write_mutex);
    failed = true;
    room.notify_all();
  });
}

}  // namespace graft
