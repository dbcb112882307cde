// Depth-first branch and bound over any sequence of decisions. A choice's cost may depend on every earlier
// one, which the beam search cannot allow. The first descent is greedy, later ones find cheaper solutions,
// and a search that is left to finish is optimal. A budget or a deadline ends it sooner, but never inside the
// first descent. The order of the search does not depend on either, so more work never gives a costlier
// answer.
//
//   BranchAndBound search;
//   const auto& result = search.run(process, {.budget = 10000});
#pragma once

#include <algorithm>
#include <chrono>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <optional>
#include <utility>
#include <vector>

#include "graft/core/errors.hpp"

namespace graft {

/// One answer to the open question.
struct Choice {
  std::uint32_t value = 0;
  /// Not negative. A choice of infinite cost is never taken.
  double cost = 0;
};

/// choices() appends the next decision's choices, none at a dead end. apply() takes one's value, and undo()
/// takes back the last one applied.
template <class P>
concept DecisionProcess = requires(P& process, std::vector<Choice>& choices, std::uint32_t value) {
  { process.finished() } -> std::convertible_to<bool>;
  process.choices(choices);
  process.apply(value);
  process.undo();
};

/// How many solutions to find, and when to give up.
struct BranchAndBoundOptions {
  /// The most decisions to look at, that is, calls of choices().
  std::size_t budget = std::numeric_limits<std::size_t>::max();
  /// With one, the result depends on the speed of the machine.
  std::optional<std::chrono::steady_clock::time_point> deadline{};
  /// How many of the cheapest solutions to keep, and how much more than the best they may cost.
  std::size_t solutions = 1;
  double margin = std::numeric_limits<double>::infinity();
  /// Search in passes that leave the greedy choice at most 0, 1, 2... times (Harvey and Ginsberg 1995). That
  /// repeats work, but a budget is not all spent on the last few decisions.
  bool widen = false;
};

class BranchAndBound {
 public:
  struct Solution {
    std::vector<Choice> choices;
    double cost = 0;
  };
  struct Result {
    /// Cheapest first; of equal ones, the first found.
    std::vector<Solution> solutions;
    std::size_t work = 0;
    /// Whether the search finished.
    bool optimal = false;
  };

  /// Leaves the process as it found it. The result is good until the next run.
  template <DecisionProcess P>
  const Result& run(P& process, const BranchAndBoundOptions& options = {}) {
    if (options.solutions == 0) throw UsageError("branch and bound must keep at least one solution");
    options_ = options;
    result_.solutions.clear();
    result_.work = 0;
    path_.clear();
    choices_.clear();
    may_stop_ = stopped_ = false;
    allowed_detours_ = options.widen ? 0 : std::numeric_limits<std::size_t>::max();
    do {
      narrowed_ = false;
      pass(process);
      ++allowed_detours_;
    } while (narrowed_ && !stopped_);
    result_.optimal = !stopped_;
    return result_;
  }

 private:
  /// A decision on the path. Its choices run from `first` to the next one's, and that before `next` is taken.
  struct Frame {
    std::size_t first;
    std::size_t next;
    double cost;
    std::size_t detours;
  };

  template <DecisionProcess P>
  void pass(P& process) {
    visit(process, 0, 0);
    while (!path_.empty()) {
      Frame& frame = path_.back();
      const bool detour = frame.next > frame.first;
      if (detour) process.undo();
      if (!can_go_on(frame)) {
        may_stop_ = true;
        choices_.resize(frame.first);
        path_.pop_back();
        continue;
      }
      const Choice choice = choices_[frame.next++];
      process.apply(choice.value);
      visit(process, frame.cost + choice.cost, frame.detours + (detour ? 1 : 0));
    }
  }

  bool can_go_on(const Frame& frame) {
    if (stopped_ || frame.next == choices_.size() || !within_bound(frame.cost + choices_[frame.next].cost))
      return false;
    if (frame.next == frame.first || frame.detours < allowed_detours_) return true;
    narrowed_ = true;
    return false;
  }

  template <DecisionProcess P>
  void visit(P& process, double cost, std::size_t detours) {
    if (process.finished()) {
      // One with fewer detours was found by an earlier pass.
      if (!options_.widen || detours == allowed_detours_) keep(cost);
      may_stop_ = true;
      return;
    }
    stopped_ = may_stop_ && (result_.work >= options_.budget ||
                             (options_.deadline && std::chrono::steady_clock::now() >= *options_.deadline));
    if (stopped_) return;
    ++result_.work;
    const std::size_t first = choices_.size();
    process.choices(choices_);
    const std::ranges::subrange fresh(choices_.begin() + static_cast<std::ptrdiff_t>(first), choices_.end());
    if (!std::ranges::all_of(fresh, [](const Choice& choice) { return choice.cost >= 0; })) {
      throw UsageError("the cost of a choice must be a number, and not negative");
    }
    std::ranges::sort(fresh, {}, [](const Choice& choice) { return std::pair(choice.cost, choice.value); });
    path_.push_back({first, first, cost, detours});
  }

  bool within_bound(double cost) const {
    const std::vector<Solution>& kept = result_.solutions;
    if (!kept.empty() && cost > kept.front().cost + options_.margin) return false;
    return cost <
           (kept.size() == options_.solutions ? kept.back().cost : std::numeric_limits<double>::infinity());
  }

  void keep(double cost) {
    Solution solution{{}, cost};
    solution.choices.reserve(path_.size());
    for (const Frame& frame : path_) solution.choices.push_back(choices_[frame.next - 1]);
    std::vector<Solution>& kept = result_.solutions;
    kept.insert(std::ranges::upper_bound(kept, cost, {}, &Solution::cost), std::move(solution));
    while (kept.size() > 1 &&
           (kept.size() > options_.solutions || kept.back().cost > kept.front().cost + options_.margin)) {
      kept.pop_back();
    }
  }

  BranchAndBoundOptions options_;
  Result result_;
  std::vector<Frame> path_;
  std::vector<Choice> choices_;
  std::size_t allowed_detours_ = 0;
  bool narrowed_ = false;  // This pass left out a choice that was within the bound.
  bool may_stop_ = false;
  bool stopped_ = false;
};

}  // namespace graft
