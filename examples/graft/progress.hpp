// Puts a job's progress into words: a line to overwrite on a terminal, or a line for each step in a log.
#pragma once

#include <chrono>
#include <cstddef>
#include <map>
#include <optional>
#include <string>
#include <string_view>

namespace graft::program {

class Progress {
 public:
  /// Times count from the start of the job.
  using Seconds = std::chrono::duration<double>;

  /// Notes how far a task is. If the task is new, it returns a line for the log, such as "[1:05] aligning".
  std::optional<std::string> note(std::string_view task, std::size_t done, Seconds now) {
    const auto known = starts_.find(task);
    if (known == starts_.end()) {
      starts_.emplace(task, Start{done, now});
      return ('[' + clock_time(now)).append("] ").append(task);
    }
    // A count that falls belongs to a new run of the task.
    if (done < known->second.done) known->second = {done, now};
    return std::nullopt;
  }

  /// Returns the line for a terminal, of a task that has been noted. The time left is at the rate so far.
  std::string status(std::string_view task, std::size_t done, std::size_t total, Seconds now) const {
    std::string line(task);
    // A task of one step has no count to show.
    if (total == 1) return line;
    line.append(": ").append(std::to_string(done));
    if (total == 0) return line;
    line.append(" of ").append(std::to_string(total));
    const Start start = starts_.find(task)->second;
    if (done <= start.done || done >= total || now - start.time < Seconds(2)) return line;
    const double share_left = static_cast<double>(total - done) / static_cast<double>(done - start.done);
    return line.append(", about ").append(clock_time((now - start.time) * share_left)).append(" left");
  }

 private:
  struct Start {
    std::size_t done;
    Seconds time;
  };

  /// Such as "0:07" or "1:02:07".
  static std::string clock_time(Seconds time) {
    const auto seconds = static_cast<std::size_t>(time.count());
    const auto sixtieths = [](std::size_t count) {
      return (count < 10 ? ":0" : ":") + std::to_string(count);
    };
    return (seconds < 3600 ? std::to_string(seconds / 60)
                           : std::to_string(seconds / 3600) + sixtieths(seconds / 60 % 60)) +
           sixtieths(seconds % 60);
  }

  std::map<std::string, Start, std::less<>> starts_;
};

}  // namespace graft::program
