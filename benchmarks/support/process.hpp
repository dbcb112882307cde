// Times a decoder's program from outside, with its loading apart. The input goes through a pipe, one byte
// first: a program that has taken that byte has finished loading.
#pragma once

#include <fcntl.h>
#include <spawn.h>
#include <sys/ioctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <csignal>
#include <cstdint>
#include <ctime>
#include <fstream>
#include <stdexcept>
#include <string>
#include <string_view>
#include <thread>
#include <vector>

namespace graft::bench {

struct Timed {
  std::string output;
  double loading_cpu = 0;
  double cpu = 0;
  double wall = 0;
  /// Only for a run that counts lines.
  double peak_megabytes = 0;
};

class Process {
 public:
  /// Its standard error goes to the file `log`.
  Process(std::vector<std::string> command, const std::string& log) : name_(command.front()), log_(log) {
    std::signal(SIGPIPE, SIG_IGN);
    std::array<int, 2> in{};
    std::array<int, 2> out{};
    if (pipe2(in.data(), O_CLOEXEC) != 0 || pipe2(out.data(), O_CLOEXEC) != 0) fail("has no pipes");
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, in[0], STDIN_FILENO);
    posix_spawn_file_actions_adddup2(&actions, out[1], STDOUT_FILENO);
    posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, log.c_str(), O_WRONLY | O_CREAT | O_TRUNC,
                                     0644);
    std::vector<char*> arguments(command.size() + 1);
    std::ranges::transform(command, arguments.begin(), [](std::string& text) { return text.data(); });
    const int error = posix_spawnp(&id_, arguments[0], &actions, nullptr, arguments.data(), environ);
    posix_spawn_file_actions_destroy(&actions);
    close(in[0]);
    close(out[1]);
    input_ = in[1];
    output_ = out[0];
    if (error != 0) fail("cannot be started");
  }

  /// With `lines`, the clock stops at that line of output, so that freeing the model is not counted. Without,
  /// it stops when the program ends. The first `kept` bytes of output are returned.
  Timed run(std::string_view input, std::size_t lines = 0, std::size_t kept = SIZE_MAX) && {
    Timed timed;
    if (!input.empty()) {
      await_loading(input.substr(0, 1));
      input.remove_prefix(1);
      timed.loading_cpu = cpu_so_far();
    }
    const auto start = std::chrono::steady_clock::now();
    std::jthread feeder([&] {
      feed(input);
      if (lines == 0) close(input_);
    });
    std::vector<char> buffer(std::size_t{1} << 16U);
    std::size_t lines_read = 0;
    for (ssize_t size = 0; (size = read(output_, buffer.data(), buffer.size())) > 0;) {
      if (timed.output.size() < kept) timed.output.append(buffer.data(), size);
      if (lines_read >= lines) continue;
      lines_read += std::count(buffer.begin(), buffer.begin() + size, '\n');
      if (lines_read < lines) continue;
      timed.cpu = cpu_so_far() - timed.loading_cpu;
      timed.peak_megabytes = peak_so_far();
      feeder.join();
      close(input_);
    }
    timed.wall = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
    close(output_);
    int status = 0;
    rusage usage{};
    if (wait4(id_, &status, 0, &usage) != id_ || status != 0 || lines_read < lines) fail("failed");
    if (lines == 0) timed.cpu = seconds(usage.ru_utime) + seconds(usage.ru_stime) - timed.loading_cpu;
    return timed;
  }

 private:
  [[noreturn]] void fail(const std::string& cause) const {
    throw std::runtime_error(name_ + ' ' + cause + "; see " + log_);
  }

  static double seconds(timeval time) {
    return static_cast<double>(time.tv_sec) + static_cast<double>(time.tv_usec) / 1e6;
  }

  double cpu_so_far() const {
    clockid_t clock{};
    timespec time{};
    if (clock_getcpuclockid(id_, &clock) != 0 || clock_gettime(clock, &time) != 0) fail("has no clock");
    return static_cast<double>(time.tv_sec) + static_cast<double>(time.tv_nsec) / 1e9;
  }

  // What wait4 reports would include this program's own peak.
  double peak_so_far() const {
    std::ifstream status("/proc/" + std::to_string(id_) + "/status");
    for (std::string token; status >> token && token != "VmHWM:";) {
    }
    double kilobytes = 0;
    status >> kilobytes;
    return kilobytes / 1024;
  }

  void feed(std::string_view text) const {
    for (ssize_t size = 0; !text.empty() && (size = write(input_, &text.front(), text.size())) > 0;) {
      text.remove_prefix(size);
    }
  }

  void await_loading(std::string_view first_byte) const {
    feed(first_byte);
    for (int waiting = 0; ioctl(input_, FIONREAD, &waiting) == 0 && waiting > 0;) {
      if (waitpid(id_, nullptr, WNOHANG) != 0) fail("ended while loading");
      std::this_thread::sleep_for(std::chrono::milliseconds(2));
    }
  }

  std::string name_;
  std::string log_;
  pid_t id_ = 0;
  int input_ = -1;
  int output_ = -1;
};

}  // namespace graft::bench
