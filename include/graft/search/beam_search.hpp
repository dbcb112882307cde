// Bottom-up beam search with recombination by feature state. It is cube pruning (Chiang 2007), except that a
// cell is scored when it is popped, and its score moves its successors only a little: a poor junction of two
// hypotheses says little about their neighbours. docs/search.md describes it.
//
// One object serves one thread and keeps its memory between sentences. The result depends on the forest, the
// weights and the options alone. Whatever the limits, a forest that has a derivation gets a translation: if
// features refuse all that the beam holds, the search widens, up to a limit of work that throws LimitError.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <span>
#include <vector>

#include "graft/search/detail/arc_values.hpp"
#include "graft/search/detail/cell_queue.hpp"
#include "graft/search/detail/pop_budget.hpp"
#include "graft/search/detail/ranked_bundles.hpp"
#include "graft/search/detail/repeat_filter.hpp"
#include "graft/search/detail/search_plan.hpp"
#include "graft/search/detail/stage_beam.hpp"
#include "graft/search/feature_set.hpp"
#include "graft/search/forest.hpp"
#include "graft/search/options.hpp"
#include "graft/search/search_graph.hpp"

namespace graft {

template <Rule R, AnyFeatureSet Features>
class BeamSearch {
  static_assert(Features::template is_sound<R>);

 public:
  /// Scores with the weights that `features` has now. It leaves out any SecondPass, which a Decoder runs.
  explicit BeamSearch(Features features) : features_(std::move(features)) {}

  /// The graph is valid until the next run. `earlier` is for a Decoder.
  const SearchGraph& run(const Forest<R>& forest, const SearchOptions& options,
                         const detail::EarlierPasses* earlier = nullptr) {
    forest_ = &forest;
    earlier_ = earlier;
    places_.turn_to(forest);
    if (forest.node_count() > 0) {
      if (!forest.has_sentence()) features_.require_no_sentence();
      features_.begin(forest.sentence());
      bundles_.rank(forest, features_, places_, earlier != nullptr);
      plan_.make(forest, [&](EdgeId edge) { return heuristic(edge); });
    }
    search(options, Coverage::beam);
    if (!has_translation() && forest.node_count() > 0 && plan_.has_derivation()) outlast_refusals(options);
    return graph_;
  }

  [[nodiscard]] const SearchGraph& graph() const { return graph_; }
  [[nodiscard]] const Features& features() const { return features_; }

  /// Adds an arc's dense feature values to `values`. The forest of the last run must still be alive.
  void add_values(ArcId id, std::span<double> values) {
    if (values.size() < features_.names().size()) throw UsageError("there must be a value for each name");
    add_all_values(id, values.data());
  }
  void add_all_values(ArcId id, detail::ValueSink out) {
    const SearchGraph::Arc& arc = graph_.arc(id);
    const auto tails = graph_.tails(id);
    if (arc.edge == no_id) {
      features_.finish(hypotheses_[tails[0]].state, out);
      return;
    }
    if (earlier_ != nullptr) earlier_->add_values(arc.edge, out);
    const R& rule = forest_->rule(arc.rule);
    const double afresh = detail::score_afresh(
        features_, rule, Place(places_, arc.edge),
        [&](std::size_t i) -> const State& { return hypotheses_[tails[i]].state; }, scratch_, out);
    detail::require_same_score(*forest_, rule, arc.weight - earlier_weight(arc.edge), afresh);
  }

 private:
  using State = typename Features::State;

  using Beam = detail::StageBeam<Features>;
  using StageSpan = detail::SearchPlan::StageSpan;

  /// The share of a cell's error that its successors inherit.
  static constexpr double trust = 0.1;
  /// Priorities are floats, so a relative error under this is no fault of the estimates.
  static constexpr double rounding = 1e-4;
  static constexpr std::size_t batch_size = 64;
  static constexpr std::size_t most_exhaustive_arcs = 20'000'000;
  static constexpr bool scores_batches = Features::template scores_batches<R, true>;

  /// Which hypotheses a stage keeps: its best, or the best for each state of the features that refuse.
  enum class Coverage { beam, refusers };

  struct Hypothesis {
    State state;
    double score;
    /// How far the next hypothesis of its node is under this one, with their estimates.
    float drop;
  };
  /// A node's hypotheses, best first.
  struct List {
    HypothesisId first = 0;
    HypothesisId end = 0;
    double heuristic = detail::impossible;
  };
  /// A cell of an edge's cube, not yet scored: a rank in the bundle, and a hypothesis for each tail.
  struct Cell {
    /// From the rule's and the tails' estimates, corrected by what the cells on the way here scored.
    float priority;
    EdgeId edge;
    std::uint32_t rule_rank;
    /// The arc whose tails it has, but for the next hypothesis in `dimension`; no_id for the corner.
    ArcId parent;
    /// 0 is the rule. Successors advance only this dimension or later ones, so each cell is reached once.
    std::uint32_t dimension;
  };

  bool has_translation() const { return graph_.hypothesis(graph_.goal()).first_arc != no_id; }
  double earlier_weight(EdgeId edge) const { return earlier_ == nullptr ? 0 : earlier_->edge_weights[edge]; }
  bool skips_repeats() const {
    return earlier_ != nullptr && earlier_->free_pops != SIZE_MAX && coverage_ == Coverage::beam;
  }
  double heuristic(EdgeId edge) const {
    return bundles_.heuristic(edge, forest_->edge(edge).bundle) + earlier_weight(edge);
  }

  void search(const SearchOptions& options, Coverage coverage) {
    options_ = options;
    coverage_ = coverage;
    budget_ = detail::PopBudget(options);
    graph_.clear();
    beam_.clear();
    hypotheses_.clear();
    repeats_.clear();
    waiting_.clear();
    waiting_cells_.clear();
    lists_.assign(forest_->node_count(), {});
    if (!lists_.empty()) {
      for (const auto& stage : plan_.stages()) search(stage);
    }
    add_goal();
  }

  // A feature sees only its own state, so one hypothesis for each state of the refusers loses no translation.
  void outlast_refusals(const SearchOptions& options) {
    if (options.beam >= SearchOptions::max_beam && options.pop_limit == 0 && std::isinf(options.threshold))
      return;
    for (const std::size_t factor : {4, 16}) {
      if (options.beam * factor >= SearchOptions::max_beam) break;
      search({.beam = options.beam * factor, .pop_limit = options.pop_limit * factor}, Coverage::beam);
      if (has_translation()) return;
    }
    for (std::size_t known = 0; !has_translation() && known < features_.refuser_count();) {
      known = features_.refuser_count();
      search(SearchOptions::unpruned(), Coverage::refusers);
    }
  }

  void search(const StageSpan& stage) {
    double stage_loss = -detail::impossible;
    for (const NodeId node : stage.nodes) stage_loss = std::min(stage_loss, plan_.loss(node));
    if (budget_.allows(1, stage_loss)) pop_cells(stage, stage_loss);
    covered_.clear();
    beam_.drain(options_.beam, options_.threshold, [&](const auto& entry) { keep(entry); });
    const auto is_filled = [&](NodeId node) { return lists_[node].heuristic != detail::impossible; };
    for (const NodeId node : stage.nodes) {
      const EdgeId edge = plan_.safe_edge(node);
      if (is_filled(node) || edge == no_id || !std::ranges::all_of(forest_->tails(edge), is_filled)) continue;
      pops_ = 0;
      score({0, edge, 0, no_id, 0});
      if constexpr (scores_batches) score_waiting(std::nullopt);
      beam_.drain(1, 0, [&](const auto& entry) { keep(entry); });
    }
  }

  void pop_cells(const StageSpan& stage, double stage_loss) {
    const double origin = queue_corners(stage.edges);
    double best = detail::impossible;
    for (pops_ = 1; !queue_.empty(); ++pops_) {
      const Cell cell = queue_.pop();
      if (!budget_.allows(pops_, stage_loss - cell.priority)) break;
      if (coverage_ == Coverage::refusers && graph_.arc_count() > most_exhaustive_arcs) [[unlikely]] {
        throw LimitError("features refused every translation that was tried, and too many remain to try");
      }
      const double worth = score(cell) - origin;
      if (worth == detail::impossible) {
        queue_successors(cell, cell.priority);
        if constexpr (scores_batches) {
          if (waiting_.size() == batch_size) best = std::max(best, score_waiting(origin));
          if (best - cell.priority > options_.threshold) break;
        }
        continue;
      }
      best = std::max(best, worth);
      if (best - std::max<double>(worth, cell.priority) > options_.threshold) break;
      queue_successors(cell, static_cast<float>(cell.priority + trust * error_of(cell, worth, origin)));
    }
    if constexpr (scores_batches) score_waiting(origin);
  }

  double error_of(const Cell& cell, double worth, double origin) {
    const double error = worth - cell.priority;
    const bool counts = earlier_ == nullptr || !earlier_->fills_list;
    if (counts && std::abs(error) > rounding * (std::abs(origin) + std::abs(worth))) budget_.observe(error);
    return error;
  }

  /// Priorities count from the best corner's, which is returned, so that the queue is finest there.
  double queue_corners(std::span<const EdgeId> edges) {
    corners_.clear();
    double origin = detail::impossible;
    for (const EdgeId id : edges) {
      double worth = plan_.outside(forest_->edge(id).head) + heuristic(id);
      for (const NodeId tail : forest_->tails(id)) worth += lists_[tail].heuristic;
      corners_.push_back(worth);
      origin = std::max(origin, worth);
    }
    queue_.clear();
    for (std::size_t i = edges.size(); i-- > 0;) {
      if (corners_[i] == detail::impossible) continue;
      const auto priority = static_cast<float>(corners_[i] - origin);
      queue_.push(priority, {priority, edges[i], 0, no_id, 0});
    }
    return origin;
  }

  /// Adds the cell's arc to the graph and its state to the beam. Returns its worth to the whole sentence,
  /// which is `impossible` if it is refused or waits for a batch. Even then the arc is there for successors.
  double score(const Cell& cell) {
    const auto& edge = forest_->edge(cell.edge);
    const std::span<HypothesisId> tails = graph_.open_arc(edge.arity);
    if (cell.parent == no_id) {
      std::ranges::transform(forest_->tails(cell.edge), tails.begin(),
                             [&](NodeId tail) { return lists_[tail].first; });
    } else {
      const auto inherited = graph_.tails(cell.parent);
      for (std::uint32_t i = 0; i < edge.arity; ++i)
        tails[i] = inherited[i] + (i + 1 == cell.dimension ? 1 : 0);
    }
    const auto& ranked = bundles_.of(cell.edge, edge.bundle)[cell.rule_rank];
    const std::uint32_t rule = forest_->bundle(edge.bundle).first_rule + ranked.index;
    if (skips_repeats() && repeats_.repeats(edge.head, forest_->rule(rule), tails) &&
        pops_ > earlier_->free_pops) {
      --pops_;
      graph_.close_arc(detail::impossible, cell.edge, rule, edge.arity, no_id);
      return detail::impossible;
    }
    const Place place(places_, cell.edge);
    State state;
    const double weight =
        ranked.score + earlier_weight(cell.edge) +
        features_.apply(
            forest_->rule(rule), ranked.prepared, edge.arity,
            [&](std::size_t i) -> const State& { return hypotheses_[tails[i]].state; }, state, {}, &place);
    const ArcId arc = graph_.close_arc(weight, cell.edge, rule, edge.arity, no_id);
    if constexpr (scores_batches) {
      if (weight != detail::impossible) {
        waiting_.push_back({&forest_->rule(rule), place, weight, state});
        waiting_cells_.emplace_back(cell, arc);
      }
      return detail::impossible;
    } else {
      return admit(edge.head, arc, tails, weight, state);
    }
  }

  double admit(NodeId head, ArcId arc, std::span<const HypothesisId> tails, double weight,
               const State& state) {
    if (weight == detail::impossible) return weight;
    double score = weight;
    for (const HypothesisId tail : tails) score += hypotheses_[tail].score;
    auto& entry = beam_.find_or_add(head, state);
    if (entry.first_arc == no_id) {
      // At the root the end of the sentence is known, and beats any guess.
      entry.outside = plan_.outside(head) +
                      (head == forest_->root() ? features_.finish(state) : features_.estimate(state));
    }
    entry.score = std::max(entry.score, score);
    graph_.settle_arc(arc, weight, std::exchange(entry.first_arc, arc));
    return score + entry.outside;
  }

  /// Returns the best worth among them, from `origin` if their priorities count from one.
  double score_waiting(std::optional<double> origin) {
    features_.template score_batch<true>(
        std::span(waiting_), [&](std::size_t n, std::size_t i) -> const State& {
          return hypotheses_[graph_.tails(waiting_cells_[n].second)[i]].state;
        });
    double best = detail::impossible;
    for (std::size_t n = 0; n < waiting_.size(); ++n) {
      const auto& [cell, arc] = waiting_cells_[n];
      const double worth =
          admit(forest_->edge(cell.edge).head, arc, graph_.tails(arc), waiting_[n].score, waiting_[n].state) -
          origin.value_or(0);
      if (worth != detail::impossible && origin) error_of(cell, worth, *origin);
      best = std::max(best, worth);
    }
    waiting_.clear();
    waiting_cells_.clear();
    return best;
  }

  /// For the cell that was scored last.
  void queue_successors(const Cell& cell, float priority) {
    const auto arc = static_cast<ArcId>(graph_.arc_count() - 1);
    const auto& edge = forest_->edge(cell.edge);
    const auto queue = [&](float drop, std::uint32_t rule_rank, std::uint32_t dimension) {
      if (drop != detail::no_next)
        queue_.push(priority - drop, {priority - drop, cell.edge, rule_rank, arc, dimension});
    };
    if (cell.dimension == 0)
      queue(bundles_.of(cell.edge, edge.bundle)[cell.rule_rank].drop, cell.rule_rank + 1, 0);
    const auto tails = graph_.tails(arc);
    for (std::uint32_t i = std::max(cell.dimension, 1U) - 1; i < edge.arity; ++i) {
      if (options_.variable_beam &&
          tails[i] + 1 - lists_[forest_->tails(cell.edge)[i]].first >= options_.beam / edge.narrowing) {
        continue;
      }
      queue(hypotheses_[tails[i]].drop, cell.rule_rank, i + 1);
    }
  }

  /// A node's entries come together, best first.
  void keep(const typename Beam::Entry& entry) {
    if (coverage_ == Coverage::refusers &&
        !covered_.insert(hash_values(entry.node, features_.refusers_hash(entry.state)) >> 1U, true).second) {
      return;
    }
    List& list = lists_[entry.node];
    if (list.heuristic == detail::impossible) {
      list.first = static_cast<HypothesisId>(hypotheses_.size());
      list.heuristic = entry.worth() - plan_.outside(entry.node);
    } else {
      hypotheses_.back().drop = static_cast<float>(last_worth_ - entry.worth());
    }
    last_worth_ = entry.worth();
    if (skips_repeats()) repeats_.keep(entry.first_arc);
    hypotheses_.push_back({entry.state, entry.score, detail::no_next});
    graph_.add_hypothesis({entry.score, entry.node, entry.first_arc});
    list.end = static_cast<HypothesisId>(hypotheses_.size());
  }

  void add_goal() {
    SearchGraph::Hypothesis goal{detail::impossible, no_id, no_id};
    const List whole = lists_.empty() ? List{} : lists_[forest_->root()];
    for (HypothesisId id = whole.first; id < whole.end; ++id) {
      const double weight = features_.finish(hypotheses_[id].state);
      graph_.open_arc(1).front() = id;
      goal.first_arc = graph_.close_arc(weight, no_id, no_id, 1, goal.first_arc);
      goal.score = std::max(goal.score, weight + hypotheses_[id].score);
    }
    graph_.add_hypothesis(goal);
  }

  Features features_;
  const Forest<R>* forest_ = nullptr;
  const detail::EarlierPasses* earlier_ = nullptr;
  detail::ForestPlaces places_;
  SearchOptions options_;
  Coverage coverage_ = Coverage::beam;
  IdMap<bool> covered_;
  detail::RankedBundles<R, Features> bundles_;
  detail::SearchPlan plan_;
  detail::PopBudget budget_;
  std::size_t pops_ = 0;
  detail::RepeatFilter repeats_;
  detail::CellQueue<Cell> queue_;
  Beam beam_;
  SearchGraph graph_;
  std::vector<Hypothesis> hypotheses_;
  std::vector<List> lists_;
  std::vector<double> corners_;
  std::vector<typename Features::template Pending<R>> waiting_;
  std::vector<std::pair<Cell, ArcId>> waiting_cells_;
  double last_worth_ = 0;
  Arena scratch_;
};

}  // namespace graft
