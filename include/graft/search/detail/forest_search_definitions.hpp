// The work of search/detail/forest_search.hpp.
#pragma once

#include <algorithm>
#include <cmath>
#include <memory>
#include <vector>

#include "graft/search/cube_pruning.hpp"
#include "graft/search/detail/forest_search.hpp"

namespace graft::detail {

class ForestSearch::Work {
 public:
  const SearchGraph& graph() const { return graph_; }

  void run(const ForestShape& forest, CellScorer& scorer, const SearchOptions& options) {
    forest_ = &forest;
    scorer_ = &scorer;
    plan_.make(forest, scorer.edge_estimates());
    search(options, Keep::best);
    if (!has_translation() && plan_.has_derivation()) widen_until_translated(options);
  }

 private:
  /// Which hypotheses a stage keeps: its best, or the best for each state of the features that refuse.
  enum class Keep : std::uint8_t { best, best_of_each_refusing_state };

  /// Stages of which none needs another.
  using Layer = std::span<const SearchPlan::StageSpan>;

  static constexpr std::size_t most_exhaustive_arcs = 20'000'000;

  bool has_translation() const { return graph_.hypothesis(graph_.goal()).first_arc != no_id; }

  /// This is the procedure CUBE in figure 2 of Huang and Chiang (2007).
  void search(const SearchOptions& options, Keep keep) {
    graph_.clear();
    beam_.clear();
    scorer_->restart();
    lists_.restart(forest_->node_count());
    Cubes cubes(*forest_, options, plan_, lists_, *scorer_, graph_);
    AnyCubePruning& pruning = pruning_for(options);
    pruning.begin(options);
    if (scorer_->batches_cells()) {
      for (const Layer layer : plan_.sort_into_layers(*forest_))
        search_layer(layer, options, keep, pruning, cubes);
    } else {
      for (const SearchPlan::StageSpan& stage : plan_.stages())
        search_layer({&stage, 1}, options, keep, pruning, cubes);
    }
    add_goal();
  }

  /// Each stage is pruned by itself, but cells that wait for a batch share it with those of the other stages.
  void search_layer(Layer layer, const SearchOptions& options, Keep keep, AnyCubePruning& pruning,
                    Cubes& cubes) {
    for (const SearchPlan::StageSpan& stage : layer) {
      beam_.begin_stage();
      cubes.begin_stage();
      pruning.search_stage(stage.edges, plan_.loss(stage), cubes, beam_);
    }
    if (cubes.has_waiting()) pruning.score_waiting(cubes, beam_);
    if (layer.size() == 1) {
      beam_.select(options.beam, options.threshold, kept_);
    } else {
      beam_.select_in_each_stage(*forest_, options.beam, options.threshold, kept_);
    }
    if (keep == Keep::best_of_each_refusing_state) {
      if (graph_.arc_count() >= most_exhaustive_arcs)
        throw LimitError("features refused every translation that was tried, and too many remain to try");
      scorer_->keep_first_of_each_refusing_state(kept_);
    }
    end_stage();
    for (const SearchPlan::StageSpan& stage : layer) {
      for (const NodeId node : stage.nodes) restore_if_needed(node, cubes);
    }
  }

  AnyCubePruning& pruning_for(const SearchOptions& options) {
    if (options.own_pruning != nullptr) return *(own_ = options.own_pruning->clone());
    if (options.pruning == Pruning::plain) return plain_;
    return adaptive_;
  }

  /// Turns the items in `kept_` into hypotheses, and empties the beam.
  void end_stage() {
    for (const ItemId item : kept_) {
      const StageBeam::Entry& entry = beam_[item];
      graph_.add_hypothesis(entry.hypothesis);
      lists_.add(entry.hypothesis.node, entry.merit(), plan_.outside(entry.hypothesis.node));
    }
    scorer_->keep(kept_);
    beam_.clear();
  }

  /// Pruning may leave a node without a hypothesis. If the node is in the plan's best derivation, it gets one
  /// from its edge in that derivation, so that the sentence has a translation unless features refuse it.
  void restore_if_needed(NodeId node, Cubes& cubes) {
    const EdgeId edge = plan_.edge_in_best_derivation(node);
    if (edge == no_id || !lists_[node].empty() || cubes.corner_estimate(edge) == impossible) return;
    beam_.recombine(cubes.score({edge}));
    beam_.recombine(cubes.score_waiting());
    beam_.select(1, 0, kept_);
    end_stage();
  }

  void add_goal() {
    SearchGraph::Hypothesis goal{impossible, no_id, no_id};
    const auto whole = forest_->node_count() == 0 ? HypothesisLists::List{} : lists_[forest_->root()];
    for (HypothesisId id = whole.first; id < whole.end; ++id) {
      const double weight = scorer_->finish(id);
      graph_.open_arc(1).front() = id;
      goal.first_arc = graph_.close_arc(weight, no_id, no_id, 1, goal.first_arc);
      goal.score = std::max(goal.score, weight + graph_.best_score(id));
    }
    graph_.add_hypothesis(goal);
  }

  /// Features have refused all that the beam held. Two wider beams are tried, and then an exhaustive search.
  /// A feature sees only its own state, so that search loses no translation by keeping just one hypothesis
  /// for each state of the features that refuse. It starts again whenever a further feature turns out to
  /// refuse.
  void widen_until_translated(const SearchOptions& options) {
    if (options.beam >= SearchOptions::max_beam && options.pop_limit == 0 && std::isinf(options.threshold) &&
        options.own_pruning == nullptr) {
      return;
    }
    for (const std::size_t factor : {4, 16}) {
      if (options.beam * factor >= SearchOptions::max_beam) break;
      search({.beam = options.beam * factor,
              .pop_limit = options.pop_limit * factor,
              .pruning = options.pruning,
              .own_pruning = options.own_pruning},
             Keep::best);
      if (has_translation()) return;
    }
    for (std::size_t known = 0; !has_translation() && known < scorer_->refusing_feature_count();) {
      known = scorer_->refusing_feature_count();
      search({.beam = SearchOptions::max_beam, .pop_limit = most_exhaustive_arcs},
             Keep::best_of_each_refusing_state);
    }
  }

  const ForestShape* forest_ = nullptr;
  CellScorer* scorer_ = nullptr;
  SearchPlan plan_;
  SearchGraph graph_;
  HypothesisLists lists_;
  StageBeam beam_{graph_};
  std::vector<ItemId> kept_;
  CubePruning<AdaptiveEffort> adaptive_;
  CubePruning<PlainEffort> plain_;
  std::unique_ptr<AnyCubePruning> own_;
};

GRAFT_DEFINITION ForestSearch::ForestSearch() : work_(std::make_shared<Work>()), graph_(&work_->graph()) {}

GRAFT_DEFINITION void ForestSearch::run(const ForestShape& forest, CellScorer& scorer,
                                        const SearchOptions& options) {
  work_->run(forest, scorer, options);
}

}  // namespace graft::detail
