#include "memory.hpp"

#include <linux/magic.h>
#include <sys/vfs.h>
#include <fstream>

#include <cctype>
#include <cmath>

#include "graft/core/memory_limit.hpp"

namespace graft::program {
namespace {

constexpr double megabyte = 1 << 20;

std::size_t parse_size(const std::string& text) {
  const std::size_t digits = std::min(text.find_first_not_of("0123456789."), text.size());
  std::string unit = text.substr(digits);
  for (char& letter : unit) letter = static_cast<char>(std::toupper(static_cast<unsigned char>(letter)));
  const auto number = parse_number<double>(text.substr(0, digits));
  double scale = megabyte;
  for (const std::string name : {"M", "G", "T"}) {
    const bool named = unit == name || unit == name + "B" || unit == name + "IB";
    if (named && number && *number * scale >= 64 * megabyte && *number * scale < 0x1p60) {
      return static_cast<std::size_t>(*number * scale);
    }
    scale *= 1024;
  }
  throw UsageError("--memory takes a size of 64M or more, such as 500M or 1.5G, not '" + text + "'");
}

bool is_in_memory(const std::string& folder) {
  struct statfs system{};
  return ::statfs(folder.c_str(), &system) == 0 &&
         (system.f_type == TMPFS_MAGIC || system.f_type == RAMFS_MAGIC);
}

/// Unlike getrusage's, it does not start at the parent's.
double peak_bytes() {
  std::ifstream status("/proc/self/status");
  for (std::string word; status >> word && word != "VmHWM:";) {
  }
  double kilobytes = 0;
  status >> kilobytes;
  return kilobytes * 1024;
}

}  // namespace

std::vector<Flag> memory_flags() {
  return {{"memory", "SIZE", "most memory to use, such as 2G; the rest goes to temporary files [no limit]"},
          {"temp-dir", "FOLDER", "with --memory: where those files go [TMPDIR, or else /var/tmp]"}};
}

int within_memory(const Call& call, const std::function<int(const Call&)>& run) {
  if (!call.has("memory")) {
    if (call.has("temp-dir")) throw UsageError("--temp-dir is used only with --memory");
    return run(call);
  }
  const std::size_t bytes = parse_size(call.text("memory"));
  const std::string folder = call.has("temp-dir") ? call.text("temp-dir") : default_temporary_folder();
  const MemoryLimit limit(bytes, folder);
  if (is_in_memory(folder))
    call.reporter.warn(folder + " is itself in memory; give --temp-dir a folder on a disk");
  const int status = run(call);
  if (const double peak = peak_bytes(); peak > 1.1 * static_cast<double>(bytes)) {
    call.reporter.warn("memory reached " + format_fixed(peak / megabyte, 0) + "M, which is over --memory " +
                       call.text("memory") + "; this job needs a higher limit, or fewer threads");
  }
  return status;
}

}  // namespace graft::program
