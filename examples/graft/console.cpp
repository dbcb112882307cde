#include "console.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <chrono>
#include <cstdio>
#include <mutex>
#include <string>

#include "graft/io/output_file.hpp"
#include "progress.hpp"

namespace graft::program {
namespace {

constexpr int usual_pipe_bytes = 1 << 16;

std::mutex terminal_mutex;
bool progress_shown = false;

/// The caller holds the mutex.
void write_message(const std::string& text, bool is_progress) {
  const std::string line = (progress_shown ? "\r\033[K" : "") + text;
  std::fwrite(line.data(), 1, line.size(), stderr);
  progress_shown = is_progress;
}

void show(const std::string& text) {
  const std::scoped_lock lock(terminal_mutex);
  write_message(text, false);
}

void show_progress(std::string_view task, std::size_t done, std::size_t total, bool is_terminal) {
  static Progress progress;
  static Progress::Seconds last_shown;
  static const auto start = std::chrono::steady_clock::now();
  const std::scoped_lock lock(terminal_mutex);
  const Progress::Seconds now = std::chrono::steady_clock::now() - start;
  const std::optional<std::string> new_step = progress.note(task, done, now);
  if (!is_terminal) {
    if (new_step) write_message(*new_step + '\n', false);
  } else if (new_step || now - last_shown >= std::chrono::milliseconds(100)) {
    write_message(progress.status(task, done, total, now), true);
    last_shown = now;
  }
}

}  // namespace

void clear_progress() { show(""); }

void print(std::string_view text) {
  static const bool shares_terminal = isatty(STDOUT_FILENO) != 0;
  if (shares_terminal) clear_progress();
  // Through a pipe of the usual size, a long n-best list would stop for its reader again and again.
  if (text.size() > usual_pipe_bytes) {
    [[maybe_unused]] static const int widened = ::fcntl(STDOUT_FILENO, F_SETPIPE_SZ, 16 * usual_pipe_bytes);
  }
  graft::detail::write_all(STDOUT_FILENO, text, "standard output");
}

Reporter console_reporter(bool logs_steps) {
  Reporter reporter;
  reporter.on_warning = [](std::string_view text) { show("graft: warning: " + std::string(text) + '\n'); };
  reporter.on_note = [](std::string_view text) { show(std::string(text) + '\n'); };
  if (const bool is_terminal = isatty(STDERR_FILENO) != 0; is_terminal || logs_steps) {
    reporter.on_progress = [is_terminal](std::string_view task, std::size_t done, std::size_t total) {
      show_progress(task, done, total, is_terminal);
    };
  }
  return reporter;
}

}  // namespace graft::program
