// The CellScorer for one rule type and one set of features. It is the only part of the search that is
// compiled again for each decoder.
#pragma once

#include <algorithm>
#include <functional>
#include <span>
#include <vector>

#include "graft/search/detail/arc_values.hpp"
#include "graft/search/detail/batched_values.hpp"
#include "graft/search/detail/cell_scorer.hpp"
#include "graft/search/detail/item_table.hpp"
#include "graft/search/detail/ranked_bundles.hpp"
#include "graft/search/options.hpp"

namespace graft::detail {

/// The scores and feature values that earlier passes gave to each edge of the forest that they left.
struct EarlierPasses {
  std::span<const double> edge_weights;
  std::function<void(EdgeId, ValueSink)> add_values;
};

template <Rule R, AnyFeatureSet Features>
class FeatureCellScorer final : public CellScorer {
 public:
  explicit FeatureCellScorer(Features features) : features_(std::move(features)) {}

  const Features& features() const { return features_; }

  /// Starts a sentence. `forest` and `earlier`, which may be null, must stay alive while it is scored.
  void begin(const Forest<R>& forest, const EarlierPasses* earlier, Ranking ranking) {
    forest_ = &forest;
    earlier_ = earlier;
    places_.turn_to(forest);
    edge_estimates_.resize(forest.edge_count());
    if (forest.node_count() == 0) return;
    if (!forest.has_sentence()) features_.require_no_sentence();
    features_.begin(forest.sentence());
    bundles_.rank(forest, features_, places_, earlier != nullptr, ranking);
    for (EdgeId edge = 0; edge < edge_estimates_.size(); ++edge)
      edge_estimates_[edge] = bundles_.heuristic(edge, forest.edge(edge).bundle) + earlier_weight(edge);
  }

  std::span<const double> edge_estimates() const override { return edge_estimates_; }

  bool rehearse(bool is_rehearsal) { return features_.rehearse(is_rehearsal); }
  bool batches_cells() const override { return features_.template scores_batches_now<R, true>(); }

  void restart() override {
    items_.clear();
    states_.clear();
    end_scores_.clear();
    batched_values_.clear();
    if constexpr (may_score_batches) waiting_ = {};
  }

  CellScore score(EdgeId id, std::uint32_t rule_rank, std::span<const HypothesisId> tails) override {
    const auto& edge = forest_->edge(id);
    const auto& ranked = bundles_.at(id, edge.bundle, rule_rank);
    const std::uint32_t rule = forest_->bundle(edge.bundle).first_rule + ranked.index;
    const Place place(places_, id);
    const State* const states = states_.data();
    State state;
    const double weight =
        ranked.score + earlier_weight(id) +
        features_.apply(
            forest_->rule(rule), ranked.prepared, tails.size(),
            [&](std::size_t i) -> const State& { return states[tails[i]]; }, state, {}, &place);
    CellScore cell{CellStatus::refused, rule, ranked.drop, no_id, weight, 0};
    if (weight == impossible) return cell;
    if constexpr (may_score_batches) {
      if (features_.template scores_batches_now<R, true>()) [[unlikely]] {
        cell.status = CellStatus::waiting;
        wait_for_batch(cell, {&forest_->rule(rule), place, weight, state}, edge.head, tails);
        return cell;
      }
    }
    find_item(cell, edge.head, state);
    return cell;
  }

  std::span<const CellScore> score_waiting() override {
    scored_batch_.clear();
    if constexpr (may_score_batches) {
      auto& [pending, cells, tails] = waiting_;
      for_each_batch(pending.size(), batch_size, [&](std::size_t first, std::size_t count) {
        features_.template score_batch<true>(
            std::span(waiting_.pending).subspan(first, count),
            [&](std::size_t n, std::size_t i) -> const State& {
              return states_[waiting_.tails[waiting_.cells[first + n].first_tail + i]];
            });
      });
      find_waiting_items();
      pending.clear();
      cells.clear();
      tails.clear();
    }
    return scored_batch_;
  }

  void keep(std::span<const ItemId> items) override {
    for (const ItemId item : items) {
      states_.push_back(items_[item].state);
      if (items_[item].node != forest_->root()) continue;
      end_scores_.resize(states_.size());
      end_scores_.back() = items_[item].estimate;
    }
    items_.clear();
  }

  double finish(HypothesisId hypothesis) override { return end_scores_[hypothesis]; }

  std::size_t refusing_feature_count() const override { return features_.refusing_feature_count(); }

  void keep_first_of_each_refusing_state(std::vector<ItemId>& items) override {
    seen_by_refusing_features_.clear();
    if (items.empty()) return;
    std::size_t kept = 0;
    // The other features have the same state throughout, so that only the refusing ones tell items apart.
    State seen = items_[items.front()].state;
    for (const ItemId item : items) {
      features_.copy_refusing_states(items_[item].state, seen);
      if (seen_by_refusing_features_.find_or_add(items_[item].node, seen).second) items[kept++] = item;
    }
    items.resize(kept);
  }

  /// Has the features that score batches work out their values for these arcs together, for add_values().
  void prepare_values([[maybe_unused]] const SearchGraph& graph,
                      [[maybe_unused]] std::span<const ArcId> arcs) {
    if constexpr (may_score_batches || Features::template scores_batches<R, false>) {
      if (has_batch_features() && !features_.has_sparse())
        batched_values_.score(features_, graph, arcs, *forest_, places_, std::span<const State>(states_));
    }
  }

  /// Adds the feature values of an arc of `graph`, which must be the result of the last search.
  void add_values(const SearchGraph& graph, ArcId id, ValueSink out) {
    const SearchGraph::Arc& arc = graph.arc(id);
    const auto tails = graph.tails(id);
    const bool was_batched = batched_values_.add_to(id, out);
    if (arc.edge == no_id) {
      if (!was_batched) features_.finish(states_[tails[0]], out);
      return;
    }
    if (earlier_ != nullptr) earlier_->add_values(arc.edge, out);
    const R& rule = forest_->rule(arc.rule);
    const FreshScores fresh = score_afresh(
        features_, rule, Place(places_, arc.edge),
        [&](std::size_t i) -> const State& { return states_[tails[i]]; }, scratch_, out, !was_batched);
    if (has_batch_features()) {
      // The floats of a batched feature may vary with the size of its batch, as those of a matrix product do.
      // Its share of the arc's weight is not known, so only the part that is remembered can be compared.
      const BundleId bundle = forest_->edge(arc.edge).bundle;
      const double remembered =
          bundles_.rule_alone_score(bundle, arc.rule - forest_->bundle(bundle).first_rule);
      require_same_score(*forest_, rule, remembered, fresh.rule_alone);
    } else {
      require_same_score(*forest_, rule, arc.weight - earlier_weight(arc.edge), fresh.total);
    }
  }

 private:
  using State = typename Features::State;
  using Pending = typename Features::template Pending<R>;

  static constexpr bool may_score_batches = Features::template scores_batches<R, true>;

  struct WaitingCell {
    CellScore score;
    NodeId head;
    std::size_t first_tail;
  };
  struct Waiting {
    std::vector<Pending> pending;
    std::vector<WaitingCell> cells;
    std::vector<HypothesisId> tails;
  };

  double earlier_weight(EdgeId edge) const { return earlier_ == nullptr ? 0 : earlier_->edge_weights[edge]; }

  bool has_batch_features() const {
    return features_.template scores_batches_now<R, false>() ||
           features_.template scores_batches_now<R, true>();
  }

  [[gnu::noinline]] double finish(const State& state) { return features_.finish(state); }

  /// Marks the cell as scored, unless a feature refuses the item that it reaches.
  [[gnu::always_inline]] void find_item(CellScore& cell, NodeId head, const State& state) {
    const auto [item, is_new] = items_.find_or_add(head, state);
    // At the root the sentence is complete, so its end can be scored rather than estimated.
    if (is_new) items_[item].estimate = head == forest_->root() ? finish(state) : features_.estimate(state);
    settle(cell, item);
  }

  [[gnu::always_inline]] void settle(CellScore& cell, ItemId item) {
    cell.item = item;
    cell.estimate = items_[item].estimate;
    cell.status = cell.estimate == impossible ? CellStatus::refused : CellStatus::scored;
  }

  /// Does what find_item() does for all the cells that have waited, so that new items are judged in batches.
  void find_waiting_items()
    requires may_score_batches
  {
    std::vector<ItemId> inner_items;
    std::vector<ItemId> root_items;
    for (std::size_t n = 0; n < waiting_.pending.size(); ++n) {
      CellScore& cell = scored_batch_.emplace_back(waiting_.cells[n].score);
      cell.status = CellStatus::refused;
      cell.weight = waiting_.pending[n].score;
      if (cell.weight == impossible) continue;
      const NodeId head = waiting_.cells[n].head;
      const auto [item, is_new] = items_.find_or_add(head, waiting_.pending[n].state);
      cell.item = item;
      if (is_new) (head == forest_->root() ? root_items : inner_items).push_back(item);
    }
    judge_items(inner_items, false);
    judge_items(root_items, true);
    for (CellScore& cell : scored_batch_) {
      if (cell.weight != impossible) settle(cell, cell.item);
    }
  }

  void judge_items(std::span<const ItemId> items, bool finishes) {
    std::vector<const State*> states;
    for (const ItemId item : items) states.push_back(&items_[item].state);
    std::vector<double> totals(items.size());
    for_each_batch(items.size(), batch_size, [&](std::size_t first, std::size_t count) {
      const auto some = std::span<const State* const>(states).subspan(first, count);
      const auto their_totals = std::span(totals).subspan(first, count);
      finishes ? features_.finish_batch(some, their_totals) : features_.estimate_batch(some, their_totals);
    });
    for (std::size_t n = 0; n < items.size(); ++n) items_[items[n]].estimate = totals[n];
  }

  [[gnu::noinline]] void wait_for_batch(const CellScore& cell, const Pending& pending, NodeId head,
                                        std::span<const HypothesisId> tails) {
    waiting_.pending.push_back(pending);
    waiting_.cells.push_back({cell, head, waiting_.tails.size()});
    for (const HypothesisId tail : tails) waiting_.tails.push_back(tail);
  }

  Features features_;
  const Forest<R>* forest_ = nullptr;
  const EarlierPasses* earlier_ = nullptr;
  ForestPlaces places_;
  RankedBundles<R, Features> bundles_;
  std::vector<double> edge_estimates_;
  ItemTable<Features> items_;
  ItemTable<Features> seen_by_refusing_features_;
  /// The state of each hypothesis.
  std::vector<State> states_;
  /// For each hypothesis of the root, what the end of the sentence adds.
  std::vector<double> end_scores_;
  BatchedValues batched_values_;
  std::conditional_t<may_score_batches, Waiting, Nothing> waiting_;
  std::vector<CellScore> scored_batch_;
  Arena scratch_;
};

}  // namespace graft::detail
