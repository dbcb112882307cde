// Bottom-up beam search by cube pruning (Chiang 2007), with recombination by feature state.
//
// One object serves one thread and keeps its memory between sentences. The result depends on the forest, the
// weights and the options alone. Whatever the limits, a forest that has a derivation gets a translation.
#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "graft/search/feature_set.hpp"
#include "graft/search/forest.hpp"
#include "graft/search/options.hpp"
#include "graft/search/ranked_bundles.hpp"
#include "graft/search/search_graph.hpp"
#include "graft/search/search_plan.hpp"
#include "graft/search/stage_beam.hpp"

namespace graft {

template <Rule R, FeatureSetFor<R> Features>
class BeamSearch {
 public:
  /// Scores with the weights that `features` has now.
  explicit BeamSearch(Features features) : features_(std::move(features)) {}

  /// The graph is valid until the next run.
  const SearchGraph& run(const Forest<R>& forest, const SearchOptions& options) {
    forest_ = &forest;
    options_ = options;
    graph_.clear();
    beam_.clear();
    hypotheses_.clear();
    lists_.assign(forest.node_count(), {});
    if (forest.node_count() > 0) {
      bundles_.rank(forest, features_);
      plan_.make(forest, [&](EdgeId edge) { return bundles_[forest.edge(edge).bundle].front().promise; });
      for (const auto& stage : plan_.stages()) search(stage);
    }
    add_goal();
    return graph_;
  }

  const SearchGraph& graph() const { return graph_; }
  const Features& features() const { return features_; }

  /// Adds an arc's feature values to `values`. The forest of the last run must still be alive.
  void add_values(ArcId id, std::span<double> values) {
    const SearchGraph::Arc& arc = graph_.arc(id);
    const auto tails = graph_.tails(id);
    if (arc.edge == no_id) {
      features_.finish(hypotheses_[tails[0]].state, values.data());
      return;
    }
    const R& rule = forest_->rule(arc.rule);
    typename Features::template Prepared<R> prepared;
    State state;
    scratch_.clear();
    features_.prepare(rule, scratch_, prepared, values.data());
    features_.apply(
        rule, prepared, tails.size(),
        [&](std::size_t i) -> const State& { return hypotheses_[tails[i]].state; }, state, values.data());
  }

 private:
  using State = typename Features::State;

  struct Hypothesis {
    State state;
    double score;
    double promise;
  };
  /// A node's hypotheses, best first.
  struct List {
    HypothesisId first = 0;
    HypothesisId end = 0;
  };
  /// A cell of an edge's cube: a rank in the bundle, and a hypothesis for each tail.
  struct Candidate {
    State state;
    double weight;
    double score;
    double promise;
    EdgeId edge;
    std::uint32_t rule_rank;
    std::uint32_t first_tail;
    /// Successors advance only this dimension or later ones, so each cell is reached once. 0 is the rule.
    std::uint32_t first_open;
    bool scored;
  };
  struct Queued {
    double priority;
    std::uint32_t candidate;
    bool operator<(const Queued& other) const {
      return priority != other.priority ? priority < other.priority : candidate > other.candidate;
    }
  };

  void search(const detail::SearchPlan::StageSpan& stage) {
    candidates_.clear();
    candidate_tails_.clear();
    queue_.clear();
    for (const EdgeId edge : stage.edges) add_corner(edge);
    const std::size_t corner_count = candidates_.size();
    std::make_heap(queue_.begin(), queue_.end());

    double floor = detail::impossible;
    for (std::size_t pops = 0; pops < options_.pops() && beam_.size() < options_.beam && !queue_.empty();) {
      const Queued top = queue_.front();
      if (top.priority < floor) break;
      std::pop_heap(queue_.begin(), queue_.end());
      queue_.pop_back();
      if (!candidates_[top.candidate].scored) {
        score_and_queue(top.candidate);
        continue;
      }
      floor = std::max(floor, top.priority - options_.threshold);
      keep(candidates_[top.candidate]);
      add_successors(top.candidate);
      ++pops;
    }
    close(corner_count);
  }

  /// Corners wait unscored, since most edges of a large stage are never reached.
  void add_corner(EdgeId id) {
    const auto& edge = forest_->edge(id);
    double priority = plan_.outside(edge.head) + bundles_[edge.bundle].front().promise;
    if (priority == detail::impossible) return;
    for (const NodeId tail : forest_->tails(id)) {
      if (lists_[tail].first == lists_[tail].end) return;
      priority += hypotheses_[lists_[tail].first].promise;
    }
    queue_.push_back({priority, static_cast<std::uint32_t>(candidates_.size())});
    candidates_.push_back(
        {{}, 0, 0, 0, id, 0, static_cast<std::uint32_t>(candidate_tails_.size()), 0, false});
    for (const NodeId tail : forest_->tails(id)) candidate_tails_.push_back(lists_[tail].first);
  }

  void add_successors(std::uint32_t index) {
    const Candidate parent = candidates_[index];
    const auto& edge = forest_->edge(parent.edge);
    if (parent.first_open == 0 && parent.rule_rank + 1 < bundles_[edge.bundle].size()) {
      candidates_.push_back(parent);
      ++candidates_.back().rule_rank;
      score_and_queue(static_cast<std::uint32_t>(candidates_.size() - 1));
    }
    const std::size_t depth =
        options_.variable_beam ? options_.beam / edge.narrowing : SearchOptions::max_beam;
    const auto tails = forest_->tails(parent.edge);
    for (std::uint32_t i = std::max(parent.first_open, 1U) - 1; i < edge.arity; ++i) {
      const HypothesisId next = candidate_tails_[parent.first_tail + i] + 1;
      if (next == lists_[tails[i]].end || next - lists_[tails[i]].first >= depth) continue;
      Candidate& successor = candidates_.emplace_back(parent);
      successor.first_open = i + 1;
      successor.first_tail = static_cast<std::uint32_t>(candidate_tails_.size());
      for (std::uint32_t j = 0; j < edge.arity; ++j) {
        candidate_tails_.push_back(j == i ? next : candidate_tails_[parent.first_tail + j]);
      }
      score_and_queue(static_cast<std::uint32_t>(candidates_.size() - 1));
    }
  }

  void score(Candidate& candidate) {
    const auto& edge = forest_->edge(candidate.edge);
    const auto& ranked = bundles_[edge.bundle][candidate.rule_rank];
    const HypothesisId* tails = candidate_tails_.data() + candidate.first_tail;
    candidate.weight =
        ranked.score + features_.apply(
                           forest_->rules(edge.bundle)[ranked.index], ranked.prepared, edge.arity,
                           [&](std::size_t i) -> const State& { return hypotheses_[tails[i]].state; },
                           candidate.state);
    candidate.score = candidate.weight;
    for (std::size_t i = 0; i < edge.arity; ++i) candidate.score += hypotheses_[tails[i]].score;
    // At the root the end of the sentence is known, and beats any guess.
    candidate.promise =
        candidate.score + (edge.head == forest_->root() ? features_.finish(candidate.state)
                                                        : features_.estimate(candidate.state));
    candidate.scored = true;
  }

  void score_and_queue(std::uint32_t index) {
    Candidate& candidate = candidates_[index];
    score(candidate);
    queue_.push_back({candidate.promise + plan_.outside(forest_->edge(candidate.edge).head), index});
    std::push_heap(queue_.begin(), queue_.end());
  }

  void keep(const Candidate& candidate) {
    const auto& edge = forest_->edge(candidate.edge);
    auto& entry = beam_.find_or_add(edge.head, candidate.state);
    const std::uint32_t rule =
        forest_->bundle(edge.bundle).first_rule + bundles_[edge.bundle][candidate.rule_rank].index;
    entry.first_arc = graph_.add_arc(candidate.weight, candidate.edge, rule,
                                     std::span(candidate_tails_).subspan(candidate.first_tail, edge.arity),
                                     entry.first_arc);
    if (candidate.score > entry.score) {
      entry.score = candidate.score;
      entry.promise = candidate.promise;
    }
    lists_[edge.head].end = no_id;
  }

  void close(std::size_t corner_count) {
    for (Candidate& corner : std::span(candidates_).first(corner_count)) {
      const NodeId head = forest_->edge(corner.edge).head;
      if (plan_.safe_edge(head) != corner.edge || lists_[head].end == no_id) continue;
      score(corner);
      keep(corner);
    }
    beam_.drain([&](const auto& entry) {
      List& list = lists_[entry.node];
      if (list.end == no_id) list.first = static_cast<HypothesisId>(hypotheses_.size());
      hypotheses_.push_back({entry.state, entry.score, entry.promise});
      graph_.add_hypothesis({entry.score, entry.node, entry.first_arc});
      list.end = static_cast<HypothesisId>(hypotheses_.size());
    });
  }

  void add_goal() {
    SearchGraph::Hypothesis goal{detail::impossible, no_id, no_id};
    const List whole = lists_.empty() ? List{} : lists_[forest_->root()];
    for (HypothesisId id = whole.first; id < whole.end; ++id) {
      const double weight = features_.finish(hypotheses_[id].state);
      goal.first_arc = graph_.add_arc(weight, no_id, no_id, std::span(&id, 1), goal.first_arc);
      goal.score = std::max(goal.score, weight + hypotheses_[id].score);
    }
    graph_.add_hypothesis(goal);
  }

  Features features_;
  const Forest<R>* forest_ = nullptr;
  SearchOptions options_;
  detail::RankedBundles<R, Features> bundles_;
  detail::SearchPlan plan_;
  detail::StageBeam<Features> beam_;
  SearchGraph graph_;
  std::vector<Hypothesis> hypotheses_;
  /// While a node's stage is open, `end` is no_id once it has a hypothesis.
  std::vector<List> lists_;
  std::vector<Candidate> candidates_;
  std::vector<HypothesisId> candidate_tails_;
  std::vector<Queued> queue_;
  Arena scratch_;
};

}  // namespace graft
