#include "console.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <chrono>
#include <cstdio>
#include <mutex>
#include <string>

#include "graft/io/output_file.hpp"

namespace graft::program {
namespace {

constexpr int usual_pipe_bytes = 1 << 16;

std::mutex terminal_mutex;
bool progress_shown = false;
std::chrono::steady_clock::time_point last_progress;

void show(const std::string& text, bool is_progress) {
  const std::scoped_lock lock(terminal_mutex);
  if (is_progress) {
    const auto now = std::chrono::steady_clock::now();
    if (now - last_progress < std::chrono::milliseconds(100)) return;
    last_progress = now;
  }
  const std::string line = (progress_shown ? "\r\033[K" : "") + text;
  std::fwrite(line.data(), 1, line.size(), stderr);
  progress_shown = is_progress;
}

}  // namespace

void clear_progress() { show("", false); }

void print(std::string_view text) {
  static const bool shares_terminal = isatty(STDOUT_FILENO) != 0;
  if (shares_terminal) clear_progress();
  // Through a pipe of the usual size, a long n-best list would stop for its reader again and again.
  if (text.size() > usual_pipe_bytes) {
    [[maybe_unused]] static const int widened = ::fcntl(STDOUT_FILENO, F_SETPIPE_SZ, 16 * usual_pipe_bytes);
  }
  graft::detail::write_all(STDOUT_FILENO, text, "standard output");
}

Reporter console_reporter() {
  Reporter reporter;
  reporter.on_warning = [](std::string_view text) {
    show("graft: warning: " + std::string(text) + '\n', false);
  };
  reporter.on_note = [](std::string_view text) { show(std::string(text) + '\n', false); };
  if (isatty(STDERR_FILENO) != 0) {
    reporter.on_progress = [](std::string_view task, std::size_t done, std::size_t total) {
      show(
          std::string(task) + ": " + std::to_string(done) + (total > 0 ? " of " + std::to_string(total) : ""),
          true);
    };
  }
  return reporter;
}

}  // namespace graft::program
