// Remembers the latest answers of a model that never changes. A rule source and a feature often ask a model
// the same costly question about one sentence, and neither knows of the other. Any number of threads may use
// it.
#pragma once

#include <concepts>
#include <cstddef>
#include <mutex>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "graft/core/hash.hpp"

namespace graft::detail {

/// A copy starts empty, and so does the target of an assignment.
template <std::copyable Answer>
class RecentAnswers {
 public:
  RecentAnswers() = default;
  RecentAnswers(const RecentAnswers& /*other*/) noexcept {}
  // NOLINTNEXTLINE(bugprone-unhandled-self-assignment): it copies nothing.
  RecentAnswers& operator=(const RecentAnswers& /*other*/) noexcept {
    slots_.clear();
    return *this;
  }
  ~RecentAnswers() = default;

  /// Returns what `work_out()` returns, or what it returned lately for the same question. No lock is held
  /// while it runs, so it may ask further questions.
  template <std::invocable WorkOut>
  Answer recall(std::string_view question, const WorkOut& work_out) const {
    const std::size_t slot = hash_bytes(question.data(), question.size()) % slot_count;
    {
      const std::scoped_lock lock(mutex_);
      if (slots_.empty()) slots_.resize(slot_count);
      if (slots_[slot] && slots_[slot]->question == question) return slots_[slot]->answer;
    }
    Answer answer = work_out();
    const std::scoped_lock lock(mutex_);
    slots_[slot] = Entry{std::string(question), answer};
    return answer;
  }

 private:
  static constexpr std::size_t slot_count = 256;

  struct Entry {
    std::string question;
    Answer answer;
  };

  mutable std::mutex mutex_;
  mutable std::vector<std::optional<Entry>> slots_;
};

}  // namespace graft::detail
