// Depth-first branch and bound over any sequence of decisions. The cost of a choice may depend on all the
// choices before it, which the beam search cannot allow.
//
// The first descent takes the cheapest choice at each decision, and later descents look for cheaper
// solutions. A search that is left to finish finds the optimal solution. A budget or a deadline can end it
// sooner, but never during the first descent. Neither limit changes the order in which choices are tried, so
// a higher limit never gives a costlier solution.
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
#include <span>
#include <utility>
#include <vector>

#include "graft/core/errors.hpp"

namespace graft {

/// One of the alternatives of a decision. Its `value` is what the process's apply() receives.
struct Choice {
  std::uint32_t value = 0;
  /// The cost must not be negative. A choice of infinite cost is never taken.
  double cost = 0;
};

/// A sequence of decisions that can be searched. finished() says whether the choices applied so far make a
/// complete solution. choices() appends the choices of the next decision, and appends none at a dead end.
/// apply() makes the choice that has the given value, and undo() takes back the latest choice.
template <class P>
concept DecisionProcess = requires(P& process, std::vector<Choice>& choices, std::uint32_t value) {
  { process.finished() } -> std::convertible_to<bool>;
  process.choices(choices);
  process.apply(value);
  process.undo();
};

/// How many solutions to find, and when to give up.
struct BranchAndBoundOptions {
  /// The largest number of decisions to expand, which is the number of calls of choices().
  std::size_t budget = std::numeric_limits<std::size_t>::max();
  /// The time at which to stop. With a deadline, the result depends on the speed of the machine.
  std::optional<std::chrono::steady_clock::time_point> deadline{};
  /// The number of cheapest solutions to keep.
  std::size_t solutions = 1;
  /// A solution is kept only if it costs at most this much more than the best one.
  double margin = std::numeric_limits<double>::infinity();
  /// Selects limited discrepancy search (Harvey and Ginsberg 1995), which runs in passes that depart from the
  /// greedy choice at most 0, 1, 2... times. The passes repeat some work, but they keep a budget from being
  /// spent entirely on the last few decisions.
  bool widen = false;
};

class BranchAndBound {
 public:
  struct Solution {
    std::vector<Choice> choices;
    double cost = 0;
  };
  struct Result {
    /// The solutions, cheapest first. Solutions of equal cost are in the order in which they were found.
    std::vector<Solution> solutions;
    /// The number of decisions that were expanded. This is the count that the budget limits.
    std::size_t work = 0;
    /// True if the search finished without being stopped by a limit, which proves the solutions optimal.
    bool optimal = false;
  };

  /// Searches from the current state of `process`, and restores that state before it returns. The result is
  /// valid until the next call.
  template <DecisionProcess P>
  const Result& run(P& process, const BranchAndBoundOptions& options = {}) {
    if (options.solutions == 0) throw UsageError("branch and bound must keep at least one solution");
    options_ = options;
    while (!result_.solutions.empty()) drop_last_solution();
    result_.work = 0;
    path_.clear();
    choices_.clear();
    first_descent_done_ = stopped_ = false;
    max_discrepancies_ = options.widen ? 0 : std::numeric_limits<std::size_t>::max();
    do {
      hit_discrepancy_limit_ = false;
      run_pass(process);
      ++max_discrepancies_;
    } while (hit_discrepancy_limit_ && !stopped_);
    result_.optimal = !stopped_;
    return result_;
  }

 private:
  /// One decision on the current path. Its choices are stored in `choices_`, the tried ones first, from index
  /// `first` up to the next frame's `first`. The choice that is now applied is the one at `next - 1`. `cost`
  /// and `discrepancies` are totals over the earlier decisions of the path, where a discrepancy is any choice
  /// other than the cheapest.
  struct Frame {
    std::size_t first;
    std::size_t next;
    double cost;
    std::size_t discrepancies;
  };

  template <DecisionProcess P>
  void run_pass(P& process) {
    visit(process, 0, 0);
    while (!path_.empty()) {
      Frame& frame = path_.back();
      const bool is_discrepancy = frame.next > frame.first;
      if (is_discrepancy) process.undo();
      if (!can_try_next_choice(frame)) {
        first_descent_done_ = true;
        choices_.resize(frame.first);
        path_.pop_back();
        continue;
      }
      const Choice choice = choices_[frame.next++];
      process.apply(choice.value);
      visit(process, frame.cost + choice.cost, frame.discrepancies + (is_discrepancy ? 1 : 0));
    }
  }

  /// Says whether the deepest decision has an untried choice that is within the cost bound and the
  /// discrepancy limit.
  bool can_try_next_choice(const Frame& frame) {
    if (stopped_ || frame.next == choices_.size()) return false;
    bring_cheapest_next(frame);
    if (!within_bound(frame.cost + choices_[frame.next].cost)) return false;
    if (frame.next == frame.first || frame.discrepancies < max_discrepancies_) return true;
    hit_discrepancy_limit_ = true;
    return false;
  }

  /// Most decisions have only their first few choices tried, so the rest are sorted only if they are reached.
  void bring_cheapest_next(const Frame& frame) {
    constexpr std::size_t picked_singly = 6;
    const auto order = [](const Choice& choice) { return std::pair(choice.cost, choice.value); };
    const std::span<Choice> untried = std::span(choices_).subspan(frame.next);
    if (const std::size_t tried = frame.next - frame.first; tried < picked_singly) {
      std::swap(untried.front(), *std::ranges::min_element(untried, {}, order));
    } else if (tried == picked_singly) {
      std::ranges::sort(untried, {}, order);
    }
  }

  /// Handles the state that the process has just reached. It records a complete solution, or else expands the
  /// next decision and pushes it onto the path.
  template <DecisionProcess P>
  void visit(P& process, double cost, std::size_t discrepancies) {
    if (process.finished()) {
      // A solution with fewer discrepancies was already found by an earlier pass.
      if (!options_.widen || discrepancies == max_discrepancies_) keep_solution(cost);
      first_descent_done_ = true;
      return;
    }
    stopped_ = first_descent_done_ &&
               (result_.work >= options_.budget ||
                (options_.deadline && std::chrono::steady_clock::now() >= *options_.deadline));
    if (stopped_) return;
    ++result_.work;
    const std::size_t first = choices_.size();
    process.choices(choices_);
    const std::ranges::subrange new_choices(choices_.begin() + static_cast<std::ptrdiff_t>(first),
                                            choices_.end());
    if (!std::ranges::all_of(new_choices, [](const Choice& choice) { return choice.cost >= 0; })) {
      throw UsageError("the cost of a choice must be a number, and not negative");
    }
    path_.push_back({first, first, cost, discrepancies});
  }

  /// Says whether a path of this cost could still lead to a solution that would be kept.
  bool within_bound(double cost) const {
    const std::vector<Solution>& kept = result_.solutions;
    if (!kept.empty() && cost > kept.front().cost + options_.margin) return false;
    return cost <
           (kept.size() == options_.solutions ? kept.back().cost : std::numeric_limits<double>::infinity());
  }

  void keep_solution(double cost) {
    Solution solution{{}, cost};
    if (!spare_lists_.empty()) {
      solution.choices = std::move(spare_lists_.back());
      spare_lists_.pop_back();
    }
    solution.choices.clear();
    solution.choices.reserve(path_.size());
    for (const Frame& frame : path_) solution.choices.push_back(choices_[frame.next - 1]);
    std::vector<Solution>& kept = result_.solutions;
    kept.insert(std::ranges::upper_bound(kept, cost, {}, &Solution::cost), std::move(solution));
    while (kept.size() > 1 &&
           (kept.size() > options_.solutions || kept.back().cost > kept.front().cost + options_.margin)) {
      drop_last_solution();
    }
  }

  void drop_last_solution() {
    spare_lists_.push_back(std::move(result_.solutions.back().choices));
    result_.solutions.pop_back();
  }

  BranchAndBoundOptions options_;
  Result result_;
  std::vector<Frame> path_;
  std::vector<Choice> choices_;
  /// The lists of dropped solutions, kept for their memory.
  std::vector<std::vector<Choice>> spare_lists_;
  std::size_t max_discrepancies_ = 0;
  /// True if this pass skipped a choice that was within the cost bound, so that another pass is needed.
  bool hit_discrepancy_limit_ = false;
  bool first_descent_done_ = false;
  bool stopped_ = false;
};

}  // namespace graft
