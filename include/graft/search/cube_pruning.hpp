// Cube pruning for one stage of a forest: the procedure KBEST in figure 2 of Huang and Chiang (2007), after
// Chiang (2007). Each edge into the stage is a cube, with one dimension for the rules of its bundle and one
// for the hypotheses of each tail. docs/search.md sets the loop beside the paper's.
//
// The loop knows neither the rule type nor the features, so a policy of your own (see search/effort.hpp)
// works with any decoder:
//
//   const CubePruning<MyEffort> mine;
//   decoder.set_options({.beam = 50, .own_pruning = &mine});
#pragma once

#include <memory>
#include <span>
#include <type_traits>

#include "graft/search/detail/candidates.hpp"
#include "graft/search/detail/cubes.hpp"
#include "graft/search/detail/stage_beam.hpp"
#include "graft/search/effort.hpp"

namespace graft {

/// A CubePruning with any policy. Each search works on a clone, so one object may serve many threads.
class AnyCubePruning {
 public:
  virtual ~AnyCubePruning() = default;

  [[nodiscard]] virtual std::unique_ptr<AnyCubePruning> clone() const = 0;
  /// The search calls this before each pass over a forest.
  virtual void begin(const SearchOptions& options) = 0;
  /// The search calls this for each stage, from the bottom up. It fills `beam` with cells of the edges'
  /// cubes.
  virtual void search_stage(std::span<const EdgeId> edges, double stage_loss, detail::Cubes& cubes,
                            detail::StageBeam& beam) = 0;
  /// The search calls this if cells still wait for a batch after some stages that do not need each other.
  virtual void score_waiting(detail::Cubes& cubes, detail::StageBeam& beam) {
    beam.recombine(cubes.score_waiting());
  }
};

template <Effort E>
class CubePruning final : public AnyCubePruning {
 public:
  explicit CubePruning(E effort = {}) : effort_(std::move(effort)) {}

  [[nodiscard]] std::unique_ptr<AnyCubePruning> clone() const override {
    return std::make_unique<CubePruning>(effort_);
  }

  void begin(const SearchOptions& options) override {
    effort_.begin(options);
    candidates_.restart();
  }

  void search_stage(std::span<const EdgeId> edges, double stage_loss, detail::Cubes& cubes,
                    detail::StageBeam& beam) override {
    if (!effort_.allows_pop({.stage_loss = stage_loss})) return;
    candidates_.push_corners(edges, cubes);
    for (std::size_t pops = 0; !candidates_.empty(); ++pops) {
      const double best = beam.best_merit();
      if (!effort_.allows_pop({pops, stage_loss, candidates_.next_loss(best), candidates_.last_loss(best)}))
        break;
      const detail::ScoredCell cell = candidates_.pop(cubes);
      beam.recombine(cell);
      candidates_.push_successors(cell, cubes, effort_);
      if (cubes.has_full_batch()) score_waiting(cubes, beam);
    }
  }

  void score_waiting(detail::Cubes& cubes, detail::StageBeam& beam) override {
    beam.recombine(candidates_.score_batch(cubes, effort_));
  }

 private:
  E effort_;
  std::conditional_t<E::scores_when_pushed, detail::ScoredCandidates<E>, detail::EstimatedCandidates<E>>
      candidates_;
};

}  // namespace graft
