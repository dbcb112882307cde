// All that the search asks of the rules and the features, behind virtual calls. The search is therefore
// compiled once, however many decoders a program has.
//
// An item is a node of the forest together with a state of the features. Cells that reach the same item
// recombine into one hypothesis. The scorer holds the states, and the search refers to an item by its number
// within the stage and to a hypothesis by its id in the search graph.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "graft/search/search_graph.hpp"

namespace graft::detail {

using ItemId = std::uint32_t;

/// A cell is waiting if a feature that scores batches has yet to see it.
enum class CellStatus : std::uint8_t { scored, refused, waiting };

struct CellScore {
  CellStatus status;
  /// The rule's number in the forest.
  std::uint32_t rule;
  /// How far the next rule of the bundle is estimated to be under this one; `no_next` for the last rule.
  float rule_drop;
  // The rest has a meaning only if the cell is scored.
  ItemId item;
  /// What the rule adds to the scores of its tails.
  double weight;
  /// What the features estimate that they will add to the item later.
  double estimate;
};

class CellScorer {
 public:
  static constexpr std::size_t batch_size = 64;

  /// Returns, for each edge, the score plus the estimate of its best rule, or `impossible` if all are
  /// refused.
  virtual std::span<const double> edge_estimates() const = 0;

  /// Returns whether cells will wait for a batch.
  virtual bool batches_cells() const = 0;

  /// Forgets all items and hypotheses, before a search of the forest from the start.
  virtual void restart() = 0;

  /// Applies the rule that has this rank in the edge's bundle to these hypotheses.
  virtual CellScore score(EdgeId edge, std::uint32_t rule_rank, std::span<const HypothesisId> tails) = 0;

  /// Finishes the cells that are waiting, and returns their scores in the order in which they began to wait.
  virtual std::span<const CellScore> score_waiting() = 0;

  /// Ends a stage, or several that were searched together. These items become the next hypotheses, in this
  /// order, and the others are forgotten.
  virtual void keep(std::span<const ItemId> items) = 0;

  /// Returns what the end of the sentence adds to a hypothesis of the root.
  virtual double finish(HypothesisId hypothesis) = 0;

  /// Returns how many features have refused something in this sentence.
  virtual std::size_t refusing_feature_count() const = 0;

  /// Removes each item that those features cannot tell apart from an earlier item in the list.
  virtual void keep_first_of_each_refusing_state(std::vector<ItemId>& items) = 0;

 protected:
  ~CellScorer() = default;
};

}  // namespace graft::detail
