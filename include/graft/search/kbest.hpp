// Lazy k-best derivations of any Hypergraph (Huang and Chiang 2005, algorithm 3). Work is done only for the
// ranks that are asked for, and without recursion, so a graph may be of any depth.
//
//   KBest kbest(graph);
//   for (std::size_t k = 0; const auto derivation = kbest.get(goal, k); ++k) ...
//
// With Distinct::strings every node lists each string once, by its best derivation. Strings are compared by a
// 61-bit hash. A graph that knows best_score(node) spares the pass that would find those. Ties are in a
// fixed order. The graph must outlive this object and not change.
#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <vector>

#include "graft/core/errors.hpp"
#include "graft/core/id_map.hpp"
#include "graft/search/hypergraph.hpp"
#include "graft/search/string_signature.hpp"

namespace graft {

enum class Distinct { derivations, strings };

struct Derivation {
  double score;
  std::uint32_t edge;
  /// Numbers the derivations of one KBest from 0, for tables of the caller's.
  std::uint32_t id;
};

template <Hypergraph G>
class KBest {
 public:
  explicit KBest(const G& graph, Distinct distinct = Distinct::derivations)
      : graph_(&graph), by_string_(distinct == Distinct::strings), list_of_(graph.node_count(), no_id) {
    if (by_string_ && !SpellingHypergraph<G>) throw UsageError("distinct strings need a graph with target()");
  }
  explicit KBest(const G&&, Distinct = Distinct::derivations) = delete;

  /// The node's derivation of this rank, from 0; nothing when it has no more. Throws UsageError on a cycle.
  std::optional<Derivation> get(std::uint32_t node, std::size_t rank) {
    if (node >= list_of_.size()) throw UsageError("k-best was asked for a node that the graph lacks");
    wanted_.clear();
    settled(node, rank);
    while (!wanted_.empty()) {
      if (wanted_.size() > list_of_.size()) throw UsageError("the hypergraph has a cycle");
      const Want want = wanted_.back();
      if (knows(want.node, want.rank)) {
        wanted_.pop_back();
      } else {
        advance(want.node);
      }
    }
    if (rank >= list(node).found.size()) return std::nullopt;
    return found_[list(node).found[rank]].derivation;
  }

  /// The derivation that `parent` uses for its edge's i-th tail.
  Derivation tail(const Derivation& parent, std::size_t i) const {
    return found_[tail_ids_[found_[parent.id].first_tail + i]].derivation;
  }

 private:
  static constexpr bool knows_best = requires(const G& graph) { graph.best_score(0U); };

  struct Candidate {
    double score;
    std::uint32_t edge;
    /// Where its tails' ranks are in `ranks_`; no_id when all are 0.
    std::uint32_t first_rank;
    bool operator<(const Candidate& other) const {
      if (score != other.score) return score < other.score;
      return edge != other.edge ? edge > other.edge : first_rank < other.first_rank;
    }
  };
  struct Found {
    Derivation derivation;
    std::uint32_t first_tail;
    detail::StringSignature signature;
  };
  struct List {
    std::vector<std::uint32_t> found;
    std::vector<Candidate> queue;
    /// Popped, but its successors are not yet queued.
    std::optional<Candidate> last;
    bool started = false;
  };
  struct Want {
    std::uint32_t node;
    std::size_t rank;
  };

  /// The reference dies when another node is first asked for.
  List& list(std::uint32_t node) {
    if (list_of_[node] == no_id) {
      list_of_[node] = static_cast<std::uint32_t>(lists_.size());
      lists_.emplace_back();
    }
    return lists_[list_of_[node]];
  }

  bool knows(std::uint32_t node, std::size_t rank) {
    const List& entry = list(node);
    return rank < entry.found.size() || (entry.started && entry.queue.empty() && !entry.last);
  }

  /// False after noting that this rank has to be worked out first.
  bool settled(std::uint32_t node, std::size_t rank) {
    if (knows(node, rank)) return true;
    wanted_.push_back({node, rank});
    return false;
  }

  std::uint32_t rank_of(const Candidate& candidate, std::size_t i) const {
    return candidate.first_rank == no_id ? 0 : ranks_[candidate.first_rank + i];
  }

  const Found* lookup(std::uint32_t node, std::size_t rank) {
    const List& entry = list(node);
    return rank < entry.found.size() ? &found_[entry.found[rank]] : nullptr;
  }

  void advance(std::uint32_t node) {
    if (!list(node).started) {
      start(node);
    } else if (list(node).last) {
      queue_successors(node);
    } else {
      pop(node);
    }
  }

  void start(std::uint32_t node) {
    if constexpr (!knows_best) {
      for (const std::uint32_t edge : graph_->incoming(node)) {
        for (const std::uint32_t tail : graph_->tails(edge)) {
          if (!settled(tail, 0)) return;
        }
      }
    }
    std::vector<Candidate> queue;
    for (const std::uint32_t edge : graph_->incoming(node)) {
      if (const auto score = corner_score(edge)) queue.push_back({*score, edge, no_id});
    }
    std::make_heap(queue.begin(), queue.end());
    list(node).queue = std::move(queue);
    list(node).started = true;
  }

  std::optional<double> corner_score(std::uint32_t edge) {
    double score = graph_->weight(edge);
    for (const std::uint32_t tail : graph_->tails(edge)) {
      if constexpr (knows_best) {
        score += graph_->best_score(tail);
      } else if (const Found* best = lookup(tail, 0)) {
        score += best->derivation.score;
      } else {
        return std::nullopt;
      }
    }
    return score;
  }

  // Only the last tail that has left rank 0, and those after it, advance: each candidate has one predecessor.
  void queue_successors(std::uint32_t node) {
    const Candidate parent = *list(node).last;
    const auto& tails = graph_->tails(parent.edge);
    const std::size_t arity = std::ranges::size(tails);
    std::size_t first = arity;
    while (first > 0 && rank_of(parent, --first) == 0) {
    }
    for (std::size_t i = first; i < arity; ++i) {
      if (!settled(tails[i], rank_of(parent, i) + 1)) return;
    }
    for (std::size_t i = first; i < arity; ++i) {
      if (lookup(tails[i], rank_of(parent, i) + 1) == nullptr) continue;
      Candidate next{static_cast<double>(graph_->weight(parent.edge)), parent.edge,
                     static_cast<std::uint32_t>(ranks_.size())};
      for (std::size_t j = 0; j < arity; ++j) {
        ranks_.push_back(rank_of(parent, j) + (j == i ? 1 : 0));
        next.score += lookup(tails[j], ranks_.back())->derivation.score;
      }
      auto& queue = list(node).queue;
      queue.push_back(next);
      std::push_heap(queue.begin(), queue.end());
    }
    list(node).last.reset();
  }

  void pop(std::uint32_t node) {
    const Candidate best = list(node).queue.front();
    const auto& tails = graph_->tails(best.edge);
    const std::size_t arity = std::ranges::size(tails);
    for (std::size_t i = 0; i < arity; ++i) {
      if (!settled(tails[i], rank_of(best, i))) return;
    }
    List& entry = list(node);
    std::pop_heap(entry.queue.begin(), entry.queue.end());
    entry.queue.pop_back();

    Found found{{best.score, best.edge, static_cast<std::uint32_t>(found_.size())},
                static_cast<std::uint32_t>(tail_ids_.size()),
                {}};
    for (std::size_t i = 0; i < arity; ++i) {
      const Found* tail = lookup(tails[i], rank_of(best, i));
      if (tail == nullptr) {
        tail_ids_.resize(found.first_tail);
        return;
      }
      tail_ids_.push_back(tail->derivation.id);
    }
    entry.last = best;
    if (by_string_ && !spells_new_string(node, found)) {
      tail_ids_.resize(found.first_tail);
      return;
    }
    entry.found.push_back(found.derivation.id);
    found_.push_back(found);
  }

  bool spells_new_string(std::uint32_t node, Found& found) {
    if constexpr (SpellingHypergraph<G>) {
      for (const Symbol symbol : graph_->target(found.derivation.edge)) {
        found.signature.append(symbol.is_word()
                                   ? detail::StringSignature::of_word(symbol.id())
                                   : found_[tail_ids_[found.first_tail + symbol.id()]].signature);
      }
    }
    return spelled_.insert((found.signature.hash ^ mix_bits(node)) >> 1U, true).second;
  }

  const G* graph_;
  bool by_string_;
  std::vector<std::uint32_t> list_of_;
  std::vector<List> lists_;
  std::vector<Found> found_;
  std::vector<std::uint32_t> tail_ids_;
  std::vector<std::uint32_t> ranks_;
  std::vector<Want> wanted_;
  IdMap<bool> spelled_;
};

}  // namespace graft
