// Keeps the resident memory of the process under a limit for as long as it lives. Results do not change.
//
//   const MemoryLimit limit(2UL << 30U);
//   const auto model = treelet::train(corpus);
//
// Every PagedVector that is made meanwhile, and so every table and count of graft's, goes into a nameless
// file in the folder. A thread watches the process, and near the limit gives pages of those files and of
// mapped models back to the system. It cannot do that for other memory, which must be well under the limit.
#pragma once

#include <unistd.h>

#include <chrono>
#include <cstddef>
#include <cstdlib>
#include <fstream>
#include <string>
#include <thread>

#include "graft/core/pager.hpp"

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
    if (!statistics_) throw DataError(statistics_path, 0, "cannot open it, and so cannot limit memory");
    detail::Pager::instance().begin(bytes, folder);
    watcher_ = std::jthread([this](const std::stop_token& stop) { watch(stop); });
  }
  MemoryLimit(const MemoryLimit&) = delete;
  MemoryLimit& operator=(const MemoryLimit&) = delete;
  ~MemoryLimit() { detail::Pager::instance().end(); }

 private:
  static constexpr const char* statistics_path = "/proc/self/statm";

  std::size_t resident_bytes() {
    std::size_t mapped = 0;
    std::size_t resident = 0;
    statistics_.seekg(0) >> mapped >> resident;
    return resident * static_cast<std::size_t>(::sysconf(_SC_PAGESIZE));
  }

  // The margin is for what other threads touch between two looks.
  void watch(const std::stop_token& stop) {
    const std::size_t high = bytes_ - std::min(bytes_ / 2, bytes_ / 10 + (std::size_t{48} << 20U));
    const std::size_t low = high - high / 8;
    while (!stop.stop_requested()) {
      if (resident_bytes() > high) {
        while (detail::Pager::instance().evict_some() && resident_bytes() > low) {
        }
      }
      std::this_thread::sleep_for(std::chrono::microseconds(500));
    }
  }

  std::size_t bytes_;
  std::ifstream statistics_{statistics_path};
  std::jthread watcher_;
};

}  // namespace graft
