// What beam search leaves: a hypergraph whose nodes are hypotheses, each one forest node in one feature
// state, and whose arcs are the rule applications that reach them. The goal is one more node, with an arc
// from each whole translation that carries its end-of-sentence score. It models Hypergraph (see kbest.hpp).
// Arcs into hypotheses that were pruned or refused keep their numbers, but belong to no node.
#pragma once

#include <cstdint>
#include <iterator>
#include <ranges>
#include <span>
#include <utility>
#include <vector>

#include "graft/search/forest.hpp"

namespace graft {

/// The numbers of a SearchGraph's nodes and arcs.
using HypothesisId = std::uint32_t;
using ArcId = std::uint32_t;

class SearchGraph {
 public:
  struct Arc {
    /// The arc's own share of the score.
    double weight;
    /// Both no_id on an arc into the goal.
    EdgeId edge;
    std::uint32_t rule;
    std::uint32_t first_tail;
    std::uint32_t arity;
    /// Another arc into the same hypothesis, or no_id.
    ArcId next;
  };
  struct Hypothesis {
    double score;
    /// no_id for the goal.
    NodeId node;
    ArcId first_arc;
  };

  class ArcIterator {
   public:
    using value_type = ArcId;
    using difference_type = std::ptrdiff_t;
    ArcIterator() : ArcIterator(nullptr, no_id) {}
    ArcIterator(const Arc* arcs, ArcId at) : arcs_(arcs), at_(at) {}
    ArcId operator*() const { return at_; }
    ArcIterator& operator++() {
      at_ = arcs_[at_].next;
      return *this;
    }
    ArcIterator operator++(int) { return {arcs_, std::exchange(at_, arcs_[at_].next)}; }
    bool operator==(const ArcIterator& other) const { return at_ == other.at_; }

   private:
    const Arc* arcs_;
    ArcId at_;
  };

  std::size_t node_count() const { return hypotheses_.size(); }
  std::size_t arc_count() const { return arcs_.size(); }
  /// Tails come before their heads, so the goal is last. It has no arcs if there is no translation.
  HypothesisId goal() const { return static_cast<HypothesisId>(hypotheses_.size() - 1); }
  const Hypothesis& hypothesis(HypothesisId id) const { return hypotheses_[id]; }
  const Arc& arc(ArcId id) const { return arcs_[id]; }

  std::ranges::subrange<ArcIterator> incoming(HypothesisId id) const {
    return {ArcIterator(arcs_.data(), hypotheses_[id].first_arc), ArcIterator()};
  }
  std::span<const HypothesisId> tails(ArcId id) const {
    return std::span(tails_).subspan(arcs_[id].first_tail, arcs_[id].arity);
  }
  double weight(ArcId id) const { return arcs_[id].weight; }
  double best_score(HypothesisId id) const { return hypotheses_[id].score; }

  // For a search that builds the graph.

  void clear() {
    hypotheses_.clear();
    arcs_.clear();
    tail_count_ = 0;
  }
  /// Those of every arc, end to end.
  const HypothesisId* all_tails() const { return tails_.data(); }
  /// Room for the tails of the arc that close_arc adds next.
  std::span<HypothesisId> open_arc(std::uint32_t arity) {
    tail_count_ += arity;
    if (tail_count_ > tails_.size()) grow_tails();
    return std::span(tails_).subspan(tail_count_ - arity, arity);
  }
  [[gnu::always_inline]] ArcId close_arc(double weight, EdgeId edge, std::uint32_t rule, std::uint32_t arity,
                                         ArcId next) {
    arcs_.push_back({weight, edge, rule, static_cast<std::uint32_t>(tail_count_ - arity), arity, next});
    return static_cast<ArcId>(arcs_.size() - 1);
  }
  /// For an arc that was closed before its weight was known.
  void settle_arc(ArcId id, double weight, ArcId next) {
    arcs_[id].weight = weight;
    arcs_[id].next = next;
  }
  void add_hypothesis(const Hypothesis& hypothesis) { hypotheses_.push_back(hypothesis); }

 private:
  [[gnu::noinline]] void grow_tails() {
    if (tail_count_ > no_id / 4) throw LimitError("the search graph is too large; lower the beam");
    tails_.resize(tail_count_ + tail_count_ / 2);
  }

  std::vector<Hypothesis> hypotheses_;
  std::vector<Arc> arcs_;
  std::vector<HypothesisId> tails_;
  std::size_t tail_count_ = 0;
};

}  // namespace graft
