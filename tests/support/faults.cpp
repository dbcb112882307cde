// Preloaded into the program, this spoils one of the steps by which it writes files. GRAFT_FAULT_STEP numbers
// the step, from 1. GRAFT_FAULT is "kill", or "full" for a full disk. With "mount", no folder can be renamed.
#include <fcntl.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <atomic>
#include <cerrno>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <cstring>

namespace graft::faults {
namespace {

bool step_fails() {
  static std::atomic<long> steps = 0;
  const char* const step = std::getenv("GRAFT_FAULT_STEP");
  const char* const fault = std::getenv("GRAFT_FAULT");
  if (step == nullptr || fault == nullptr || ++steps != std::strtol(step, nullptr, 10)) return false;
  if (std::strcmp(fault, "kill") == 0) std::raise(SIGKILL);
  errno = ENOSPC;
  return true;
}

bool is_opened_file(int descriptor) {
  struct stat status{};
  return descriptor > STDERR_FILENO && ::fstat(descriptor, &status) == 0 && S_ISREG(status.st_mode);
}

}  // namespace

extern "C" {

ssize_t write(int descriptor, const void* bytes, std::size_t size) {
  return is_opened_file(descriptor) && step_fails() ? -1 : ::syscall(SYS_write, descriptor, bytes, size);
}

int fsync(int descriptor) { return step_fails() ? -1 : static_cast<int>(::syscall(SYS_fsync, descriptor)); }

int renameat2(int from_folder, const char* from, int to_folder, const char* to, unsigned flags) noexcept {
  const char* const fault = std::getenv("GRAFT_FAULT");
  struct stat status{};
  if (fault != nullptr && std::strcmp(fault, "mount") == 0 && ::stat(from, &status) == 0 &&
      S_ISDIR(status.st_mode)) {
    errno = EBUSY;
    return -1;
  }
  return step_fails() ? -1
                      : static_cast<int>(::syscall(SYS_renameat2, from_folder, from, to_folder, to, flags));
}

int rename(const char* from, const char* to) noexcept { return renameat2(AT_FDCWD, from, AT_FDCWD, to, 0); }

// Only a kill can follow the swap: the old model is being removed.
int unlinkat(int folder, const char* name, int flags) noexcept {
  static_cast<void>(step_fails());
  return static_cast<int>(::syscall(SYS_unlinkat, folder, name, flags));
}
}

}  // namespace graft::faults
