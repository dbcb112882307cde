// A Reporter holds the callbacks through which a long job, such as training or tuning, sends warnings, notes
// and progress to its caller. Each callback is optional, and is called by only one thread at a time.
#pragma once

#include <cstddef>
#include <functional>
#include <mutex>
#include <string_view>

#include "graft/core/version.hpp"

namespace graft {

namespace detail {

/// The parts of a job may report from several threads. A callback may itself report, as one that passes
/// messages on does.
inline std::unique_lock<std::recursive_mutex> lock_reporting() {
  static std::recursive_mutex mutex;
  return std::unique_lock(mutex);
}

}  // namespace detail

struct Reporter {
  std::function<void(std::string_view message)> on_warning{};
  /// Receives results that belong in a log, such as the BLEU score of a tuning round.
  std::function<void(std::string_view message)> on_note{};
  /// Receives the progress of a task: `done` steps out of `total`. `total` is 0 if it is not known.
  std::function<void(std::string_view task, std::size_t done, std::size_t total)> on_progress{};

  void warn(std::string_view message) const {
    if (!on_warning) return;
    const auto lock = detail::lock_reporting();
    on_warning(message);
  }
  void note(std::string_view message) const {
    if (!on_note) return;
    const auto lock = detail::lock_reporting();
    on_note(message);
  }
  void progress(std::string_view task, std::size_t done, std::size_t total) const {
    if (!on_progress) return;
    const auto lock = detail::lock_reporting();
    on_progress(task, done, total);
  }
};

}  // namespace graft
