// Keeps the resident memory of the process under a limit for as long as it lives. Results do not change.
//
//   const MemoryLimit limit(2UL << 30U);
//   const auto model = treelet::train(corpus);
//
// Every PagedVector that is made meanwhile, and so every table and count of graft's, goes into a nameless
// file in the folder. A thread watches the process, and near the limit gives pages of those files and of
// mapped models back to the system. It cannot do that for other memory, which must be well under the limit.
#pragma once

#include <atomic>
#include <chrono>
#include <cstddef>
#include <cstdlib>
#include <string>
#include <thread>

#include "graft/core/detail/pager.hpp"

namespace graft {

/// TMPDIR, or else /var/tmp: /tmp is often memory itself.
inline std::string default_temporary_folder() {
  const char* named = std::getenv("TMPDIR");
  return named != nullptr && *named != '\0' ? named : "/var/tmp";
}

class MemoryLimit {
 public:
  /// Throws DataError if the folder takes no files, and UsageError if there is a limit already.
  explicit MemoryLimit(std::size_t bytes, const std::string& folder = default_temporary_folder())
      : bytes_(bytes) {
    if (bytes == 0) throw UsageError("a memory limit cannot be 0");
    if (detail::resident_bytes() == 0) throw Error("a memory limit needs Linux, with /proc mounted");
    detail::Pager::instance().begin(bytes, folder);
    watcher_ = std::thread([this] { watch(); });
  }
  MemoryLimit(const MemoryLimit&) = delete;
  MemoryLimit& operator=(const MemoryLimit&) = delete;
  ~MemoryLimit() {
    stops_ = true;
    watcher_.join();
    detail::Pager::instance().end();
  }

 private:
  // The margin is for what other threads touch between two looks.
  void watch() {
    const std::size_t high = bytes_ - std::min(bytes_ / 2, bytes_ / 10 + (std::size_t{48} << 20U));
    const std::size_t low = high - high / 8;
    while (!stops_) {
      if (detail::resident_bytes() > high) {
        while (detail::Pager::instance().evict_some() && detail::resident_bytes() > low) {
        }
      }
      std::this_thread::sleep_for(std::chrono::microseconds(500));
    }
  }

  std::size_t bytes_;
  std::atomic<bool> stops_ = false;
  std::thread watcher_;
};

}  // namespace graft
