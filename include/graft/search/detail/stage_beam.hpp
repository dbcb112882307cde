// The hypotheses of the stage that is being searched: the buffer `buf` of Huang and Chiang (2007), with
// recombination. There is one hypothesis for each item, and it keeps the arcs of all the cells that reach it.
#pragma once

#include <algorithm>
#include <numeric>
#include <span>
#include <utility>
#include <vector>

#include "graft/core/detail/stable_sort.hpp"
#include "graft/search/detail/best_first.hpp"
#include "graft/search/detail/cubes.hpp"

namespace graft::detail {

class StageBeam {
 public:
  struct Entry {
    SearchGraph::Hypothesis hypothesis{impossible, no_id, no_id};
    double outside = 0;

    double merit() const { return hypothesis.score + outside; }
  };

  /// `graph` must outlive this object.
  explicit StageBeam(SearchGraph& graph) : graph_(graph) {}

  /// Turns to another stage. The hypotheses of earlier ones stay until clear().
  void begin_stage() {
    first_arc_of_stage_ = static_cast<ArcId>(graph_.arc_count());
    best_merit_ = impossible;
  }

  /// The result is `impossible` while the present stage has no hypothesis.
  double best_merit() const { return best_merit_; }
  const Entry& operator[](ItemId item) const { return entries_[item]; }

  /// Adds the cell's arc to the hypothesis of its item. A cell that is refused or waiting is ignored.
  [[gnu::always_inline]] void recombine(const ScoredCell& cell) {
    if (cell.status != CellStatus::scored) return;
    // An item that was numbered but never popped leaves an entry with an impossible score.
    while (entries_.size() <= cell.item) entries_.emplace_back();
    Entry& entry = entries_[cell.item];
    entry.hypothesis.node = cell.head;
    entry.hypothesis.score = std::max(entry.hypothesis.score, cell.inside);
    entry.outside = cell.outside;
    graph_.link_arc(cell.arc, std::exchange(entry.hypothesis.first_arc, cell.arc));
    best_merit_ = std::max(best_merit_, cell.merit());
  }
  void recombine(std::span<const ScoredCell> cells) {
    for (const ScoredCell& cell : cells) {
      const double best_of_stage = best_merit_;
      recombine(cell);
      if (cell.arc < first_arc_of_stage_) best_merit_ = best_of_stage;
    }
  }

  /// Sets `items` to the best `limit` items within `threshold` of the best of all. Those of one node stand
  /// together, best first.
  void select(std::size_t limit, double threshold, std::vector<ItemId>& items) {
    const auto keys = order_.open(entries_.size());
    for (ItemId item = 0; item < keys.size(); ++item)
      keys[item] = {entries_[item].merit(), item, entries_[item].hypothesis.node};
    order_.best_by_node(limit, threshold, items);
  }

  /// Does the same for each of several stages.
  void select_in_each_stage(const ForestShape& forest, std::size_t limit, double threshold,
                            std::vector<ItemId>& items) {
    std::vector<ItemId> by_stage(entries_.size());
    std::iota(by_stage.begin(), by_stage.end(), 0);
    std::erase_if(by_stage, [&](ItemId item) { return entries_[item].hypothesis.first_arc == no_id; });
    const auto stage_of = [&](ItemId item) { return forest.stage(entries_[item].hypothesis.node); };
    graft::detail::stable_sort(by_stage, std::less(), stage_of);
    items.clear();
    std::vector<std::uint32_t> chosen;
    for (std::size_t first = 0, last = 0; first < by_stage.size(); first = last) {
      while (last < by_stage.size() && stage_of(by_stage[last]) == stage_of(by_stage[first])) ++last;
      const auto keys = order_.open(last - first);
      for (std::uint32_t n = 0; n < keys.size(); ++n)
        keys[n] = {entries_[by_stage[first + n]].merit(), n, entries_[by_stage[first + n]].hypothesis.node};
      order_.best_by_node(limit, threshold, chosen);
      for (const std::uint32_t n : chosen) items.push_back(by_stage[first + n]);
    }
  }

  void clear() {
    entries_.clear();
    best_merit_ = impossible;
  }

 private:
  SearchGraph& graph_;
  /// There is an entry for each item.
  std::vector<Entry> entries_;
  double best_merit_ = impossible;
  ArcId first_arc_of_stage_ = 0;
  BestFirst order_;
};

}  // namespace graft::detail
