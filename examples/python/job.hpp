// Runs graft's work without the interpreter's lock. Python's code runs only on the thread that asked for the
// work, which waits, watches for Ctrl-C, and runs whatever the working threads hand to it. A scorer therefore
// sees its caller's thread-local state, and is never run twice at once.
#pragma once

#include <pybind11/pybind11.h>

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <deque>
#include <exception>
#include <functional>
#include <future>
#include <mutex>
#include <string>
#include <thread>

#include "graft/core/parallel.hpp"
#include "graft/core/reporter.hpp"

namespace graft::python {

namespace py = pybind11;

inline constexpr std::chrono::milliseconds signal_interval{20};

/// A message may hold a file's name, which need not be UTF-8.
inline py::object message_text(std::string_view text) {
  return py::bytes(text.data(), text.size()).attr("decode")("utf-8", "backslashreplace");
}

class Job {
 public:
  /// A short job runs on the calling thread, which saves starting another. Ctrl-C then waits for its end.
  enum Length { short_job, long_job };

  /// Call it with the interpreter's lock. An exception of Python's comes before any that `work` then throws.
  void run(Length length, const std::function<void(const Reporter&)>& work) {
    std::exception_ptr failure;
    const auto guarded = [&] {
      try {
        work(reporter());
      } catch (...) {
        failure = std::current_exception();
      }
      const std::scoped_lock lock(mutex_);
      is_done_ = true;
      has_news_.notify_one();
    };
    {
      const py::gil_scoped_release unlocked;
      graft::detail::JoinedThreads worker;
      length == short_job ? guarded() : void(worker.all.emplace_back(guarded));
      serve();
    }
    if (python_failure_) std::rethrow_exception(python_failure_);
    if (failure) std::rethrow_exception(failure);
  }

  bool is_callers_thread() const { return std::this_thread::get_id() == caller_; }

  /// For the threads of the work: has `task` run with the interpreter's lock, and waits for that.
  void ask_python(const std::function<void()>& task) {
    if (is_callers_thread()) {
      run_python(task);
    } else {
      post(task).wait();
    }
    throw_if_stopped();
  }

 private:
  /// It unwinds the work. No part of graft catches it, since it is no std::exception.
  struct Stopped {};

  struct Request {
    std::function<void()> task;
    std::promise<void> done{};
  };

  void throw_if_stopped() const {
    if (is_stopped_) throw Stopped();
  }

  /// A reporter's callback runs under a lock that all jobs share, so it must not wait for Python.
  Reporter reporter() {
    const auto warn = [this](std::string_view text) {
      post([text = std::string(text)] {
        py::module_::import("warnings")
            .attr("warn")(message_text(text), py::module_::import("graft").attr("Warning"));
      });
    };
    const auto note = [this](std::string_view text) {
      post([text = std::string(text)] {
        py::module_::import("logging").attr("getLogger")("graft").attr("info")("%s", message_text(text));
      });
    };
    return {warn, note, [this](std::string_view /*task*/, std::size_t /*done*/, std::size_t /*total*/) {
              throw_if_stopped();
            }};
  }

  std::future<void> post(std::function<void()> task) {
    const std::scoped_lock lock(mutex_);
    requests_.push_back({std::move(task)});
    has_news_.notify_one();
    return requests_.back().done.get_future();
  }

  void run_python(const std::function<void()>& task) {
    if (is_stopped_) return;
    const py::gil_scoped_acquire locked;
    try {
      task();
    } catch (const std::exception&) {
      python_failure_ = std::current_exception();
      is_stopped_ = true;
    }
  }

  void serve() {
    while (true) {
      bool is_last = false;
      std::deque<Request> requests;
      {
        std::unique_lock lock(mutex_);
        has_news_.wait_for(lock, signal_interval, [&] { return is_done_ || !requests_.empty(); });
        requests.swap(requests_);
        is_last = is_done_;
      }
      for (Request& request : requests) {
        run_python(request.task);
        request.done.set_value();
      }
      if (is_last) return;
      run_python([] {
        if (PyErr_CheckSignals() != 0) throw py::error_already_set();
      });
    }
  }

  std::thread::id caller_ = std::this_thread::get_id();
  std::mutex mutex_;
  std::condition_variable has_news_;
  std::deque<Request> requests_;
  bool is_done_ = false;
  std::atomic<bool> is_stopped_ = false;
  std::exception_ptr python_failure_;
};

}  // namespace graft::python
