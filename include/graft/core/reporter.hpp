// How long jobs speak to their caller. Each callback is optional, and is called by one thread at a time.
#pragma once

#include <cstddef>
#include <functional>
#include <string_view>

#include "graft/core/version.hpp"

namespace graft {

struct Reporter {
  std::function<void(std::string_view message)> on_warning{};
  /// A result worth keeping in a log, such as a tuning round's BLEU.
  std::function<void(std::string_view message)> on_note{};
  /// `total` is 0 when it is not known.
  std::function<void(std::string_view task, std::size_t done, std::size_t total)> on_progress{};

  void warn(std::string_view message) const {
    if (on_warning) on_warning(message);
  }
  void note(std::string_view message) const {
    if (on_note) on_note(message);
  }
  void progress(std::string_view task, std::size_t done, std::size_t total) const {
    if (on_progress) on_progress(task, done, total);
  }
};

}  // namespace graft
