// All that the library asks of the operating system. It is POSIX and flock(), but for what stands behind an
// #if.
#pragma once

#include <fcntl.h>
#include <sched.h>
#include <sys/file.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstddef>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <system_error>

#include "graft/core/errors.hpp"

namespace graft::detail {

inline DataError system_failure(const std::string& file, const std::string& action) {
  return {file, 0, "cannot " + action + ": " + std::generic_category().message(errno)};
}

inline std::string process_number() { return std::to_string(::getpid()); }

// Files

class OpenFile {
 public:
  enum Use { reading = O_RDONLY, writing = O_WRONLY | O_CREAT | O_TRUNC, folder = O_RDONLY | O_DIRECTORY };

  OpenFile(const std::string& path, Use use) : descriptor_(::open(path.c_str(), use | O_CLOEXEC, 0666)) {
    if (descriptor_ < 0) throw system_failure(path, "open");
  }
  /// A second descriptor for a file that is open already, which shares its place in the file.
  OpenFile(int open_descriptor, const std::string& name)
      : descriptor_(::fcntl(open_descriptor, F_DUPFD_CLOEXEC, 0)) {
    if (descriptor_ < 0) throw system_failure(name, "open");
  }
  OpenFile(const OpenFile&) = delete;
  OpenFile& operator=(const OpenFile&) = delete;
  ~OpenFile() { ::close(descriptor_); }

  int descriptor() const { return descriptor_; }
  std::size_t size(const std::string& name) const {
    struct stat status{};
    if (::fstat(descriptor_, &status) != 0) throw system_failure(name, "read");
    return static_cast<std::size_t>(status.st_size);
  }
  /// A file system that has no way to, as some have none for a folder, counts as having done it.
  bool make_durable() const { return ::fsync(descriptor_) == 0 || errno == EINVAL; }
  /// Until it is closed.
  void lock() const { ::flock(descriptor_, LOCK_EX); }

 private:
  int descriptor_;
};

inline std::size_t read_some(int descriptor, std::span<char> buffer, const std::string& name) {
  while (true) {
    const auto count = ::read(descriptor, buffer.data(), buffer.size());
    if (count >= 0) return static_cast<std::size_t>(count);
    if (errno != EINTR) throw system_failure(name, "read");
  }
}

inline void write_all(int descriptor, std::string_view bytes, const std::string& name) {
  while (!bytes.empty()) {
    const auto count = ::write(descriptor, std::to_address(bytes.begin()), bytes.size());
    if (count < 0 && errno != EINTR) throw system_failure(name, "write");
    if (count > 0) bytes.remove_prefix(static_cast<std::size_t>(count));
  }
}

inline void remove_file(const std::string& path) { ::unlink(path.c_str()); }
inline bool can_write_in(const std::string& folder) { return ::access(folder.c_str(), W_OK | X_OK) == 0; }

/// Gives `path` the mode and the group of `model`, as far as that exists and this user may.
inline void copy_access(const std::string& model, const std::string& path, unsigned added_mode = 0) {
  struct stat status{};
  if (::stat(model.c_str(), &status) != 0) return;
  if (::chown(path.c_str(), status.st_uid, status.st_gid) != 0) {
    [[maybe_unused]] const int outcome = ::chown(path.c_str(), static_cast<uid_t>(-1), status.st_gid);
  }
  ::chmod(path.c_str(), (status.st_mode & 07777U) | added_mode);
}

/// Makes a change of its names durable. A folder that cannot be read cannot be asked to.
inline bool sync_folder(const std::string& path) {
  return ::access(path.c_str(), R_OK) != 0 || OpenFile(path, OpenFile::folder).make_durable();
}

inline bool is_on_same_device(const std::string& first, const std::string& second) {
  struct stat one{};
  struct stat other{};
  return ::stat(first.c_str(), &one) == 0 && ::stat(second.c_str(), &other) == 0 &&
         one.st_dev == other.st_dev;
}

/// It changes when something else takes the name; 0 if nothing has it.
inline std::uint64_t inode_of(const std::string& path) {
  struct stat status{};
  return ::stat(path.c_str(), &status) == 0 ? status.st_ino : 0;
}

/// Whether it is a folder, and no link, whose lock nobody holds.
inline bool is_unlocked_folder(const std::string& path) {
  const int folder = ::open(path.c_str(), O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC);
  if (folder < 0) return false;
  const bool is_free = ::flock(folder, LOCK_EX | LOCK_NB) == 0;
  ::close(folder);
  return is_free;
}

/// In one step; false where the system cannot.
inline bool swap_names([[maybe_unused]] const std::string& first,
                       [[maybe_unused]] const std::string& second) {
#if defined(RENAME_EXCHANGE)
  return ::renameat2(AT_FDCWD, first.c_str(), AT_FDCWD, second.c_str(), RENAME_EXCHANGE) == 0;
#else
  return false;
#endif
}

// Processors

/// The start of a file; empty if it cannot be read.
inline std::string small_file(const std::string& path) {
  std::array<char, 4096> text{};
  const int file = ::open(path.c_str(), O_RDONLY | O_CLOEXEC);
  if (file < 0) return "";
  const auto count = ::read(file, text.data(), text.size());
  ::close(file);
  return {text.data(), count > 0 ? static_cast<std::size_t>(count) : 0};
}

/// The cores' worth of time that a process in these control groups may use, rounded up; SIZE_MAX if any.
inline std::size_t core_quota(std::string_view groups, const std::string& root = "/sys/fs/cgroup") {
  std::size_t least = SIZE_MAX;
  for (std::size_t start = 0, end = 0; (end = groups.find('\n', start)) != std::string_view::npos;
       start = end + 1) {
    const std::string_view line = groups.substr(start, end - start);
    const bool is_unified = line.starts_with("0::");
    if (!is_unified && line.find(":cpu,") == std::string_view::npos &&
        line.find("cpu:") == std::string_view::npos)
      continue;
    for (std::string group(line.substr(std::min(line.find('/'), line.size())));;
         group.resize(group.rfind('/'))) {
      const std::string folder =
          std::string(root).append(is_unified ? "" : "/cpu").append(group).append("/cpu.");
      const std::string text =
          is_unified ? small_file(folder + "max")
                     : small_file(folder + "cfs_quota_us") + small_file(folder + "cfs_period_us");
      char* rest = nullptr;
      const long long time = std::strtoll(text.c_str(), &rest, 10);
      const long long period = std::strtoll(rest, nullptr, 10);
      if (time > 0 && period > 0)
        least = std::min(least, static_cast<std::size_t>((time + period - 1) / period));
      if (group.empty()) break;
    }
  }
  return least;
}

/// By the process's affinity and its control group's quota; SIZE_MAX where the system does not tell.
inline std::size_t allowed_cores() {
#if defined(__linux__)
  static const std::size_t quota = core_quota(small_file("/proc/self/cgroup"));
  cpu_set_t cores;
  return ::sched_getaffinity(0, sizeof cores, &cores) == 0 ? std::min<std::size_t>(quota, CPU_COUNT(&cores))
                                                           : quota;
#else
  return SIZE_MAX;
#endif
}

// Memory

inline std::size_t page_bytes() { return static_cast<std::size_t>(::sysconf(_SC_PAGESIZE)); }
inline std::size_t physical_bytes() {
  return static_cast<std::size_t>(::sysconf(_SC_PHYS_PAGES)) * page_bytes();
}

/// Of this process; 0 where the system does not tell.
inline std::size_t resident_bytes() {
#if defined(__linux__)
  static const int statistics = ::open("/proc/self/statm", O_RDONLY | O_CLOEXEC);
  std::string text(64, '\0');
  if (::pread(statistics, text.data(), text.size() - 1, 0) <= 0) return 0;
  return std::strtoull(text.c_str() + text.find(' ') + 1, nullptr, 10) * page_bytes();
#else
  return 0;
#endif
}

inline void* map_for_reading(const OpenFile& file, std::size_t bytes, const std::string& name) {
  void* start = ::mmap(nullptr, bytes, PROT_READ, MAP_PRIVATE, file.descriptor(), 0);
  if (start == MAP_FAILED) throw system_failure(name, "map");
  return start;
}

inline int open_nameless_file(const std::string& folder) {
#if defined(O_TMPFILE)
  const int file = ::open(folder.c_str(), O_TMPFILE | O_RDWR | O_EXCL | O_CLOEXEC, 0600);
  if (file >= 0) return file;
#endif
  std::string name = folder + "/graft-XXXXXX";
  const int named = ::mkstemp(name.data());
  if (named >= 0) ::unlink(name.c_str());
  return named;
}

/// Returns an errno. Space is claimed now, where it can be: a write to a mapping has no way to fail but a
/// signal.
inline int claim_space(int file, std::size_t bytes) {
#if defined(__APPLE__)
  return ::ftruncate(file, static_cast<off_t>(bytes)) == 0 ? 0 : errno;
#else
  return ::posix_fallocate(file, 0, static_cast<off_t>(bytes));
#endif
}

inline char* map_nameless_file(const std::string& folder, std::size_t bytes) {
  const int file = open_nameless_file(folder);
  int failure = file < 0 ? errno : claim_space(file, bytes);
  void* start = nullptr;
  if (failure == 0) start = ::mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
  if (start == MAP_FAILED) failure = errno;
  if (file >= 0) ::close(file);
  if (failure != 0)
    throw DataError(folder, 0, "cannot write a temporary file: " + std::generic_category().message(failure));
  return static_cast<char*>(start);
}

inline void unmap_pages(void* start, std::size_t bytes) { ::munmap(start, bytes); }
/// A mapped file keeps their content. Other memory may lose it.
inline void evict_pages(void* start, std::size_t bytes) { ::madvise(start, bytes, MADV_DONTNEED); }

/// Those that lie whole within an array, if it is large enough to be worth a call to the system.
inline std::span<char> huge_pages_in(void* memory, std::size_t bytes) {
  constexpr std::size_t huge = std::size_t{1} << 21U;
  if (bytes < 2 * huge || std::align(huge, huge, memory, bytes) == nullptr) return {};
  return {static_cast<char*>(memory), bytes / huge * huge};
}

inline void ask_for_huge_pages([[maybe_unused]] std::span<char> pages) {
#if defined(MADV_HUGEPAGE)
  if (!pages.empty()) ::madvise(pages.data(), pages.size(), MADV_HUGEPAGE);
#endif
}

}  // namespace graft::detail
