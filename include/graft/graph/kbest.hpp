// Lazy k-best derivations of any Hypergraph: algorithm 3 of Huang and Chiang (2005), whose names the private
// functions keep. Work is done only for the ranks that are asked for.
//
//   KBest kbest(graph);
//   for (std::size_t k = 0; const auto derivation = kbest.get(goal, k); ++k) ...
//
// It departs from the paper in three ways. It keeps a stack of its own rather than recursing, so a graph may
// be of any depth. Each candidate has a single predecessor, so none has to be looked up in the heap. And a
// candidate enters the heap with an upper bound on its score, so that the next derivation of its tail is
// computed only if the candidate reaches the top.
//
// With Distinct::strings, every node lists each string once, by its best derivation. Strings are compared by
// a hash, which two different strings share with a chance of about 1 in 2^60. Ties are broken in a fixed
// order. The graph must outlive this object and must not change.
//
// A graph may have two more functions, which save time. best_score(node) spares the pass that would find the
// best score of each node. If target_number(edge) gives the same small number to edges with the same target
// side, each target side is hashed only once.
#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "graft/core/detail/prefetch.hpp"
#include "graft/core/errors.hpp"
#include "graft/graph/detail/backpointer_pool.hpp"
#include "graft/graph/detail/heap_pool.hpp"
#include "graft/graph/detail/kbest_candidate.hpp"
#include "graft/graph/detail/yield_filter.hpp"
#include "graft/graph/hypergraph.hpp"

namespace graft {

enum class Distinct { derivations, strings };

/// One entry of a node's list, with its score and its top edge.
struct Derivation {
  double score;
  std::uint32_t edge;
  /// The derivations of one KBest are numbered from 0, so that the caller can keep tables of them.
  std::uint32_t id;
};

template <Hypergraph G>
class KBest {
 public:
  KBest() = default;
  explicit KBest(const G& graph, Distinct distinct = Distinct::derivations) { restart(graph, distinct); }
  explicit KBest(const G&&, Distinct = Distinct::derivations) = delete;

  /// Turns to another graph, and keeps the memory.
  void restart(const G& graph, Distinct distinct = Distinct::derivations) {
    by_string_ = distinct == Distinct::strings;
    if (by_string_ && !SpellingHypergraph<G>) throw UsageError("distinct strings need a graph with target()");
    graph_ = &graph;
    list_of_.assign(graph.node_count(), no_id);
    lists_.clear();
    found_.clear();
    backpointers_.clear();
    heaps_.clear();
    yields_.clear();
    ranked_.clear();
  }
  void restart(const G&&, Distinct = Distinct::derivations) = delete;

  /// Returns the node's derivation of this rank, counted from 0, or nothing if the node has no more. Throws
  /// UsageError if it meets a cycle.
  std::optional<Derivation> get(std::uint32_t node, std::size_t rank) {
    if (node >= list_of_.size()) throw UsageError("k-best was asked for a node that the graph lacks");
    const ListId list = list_of(node);
    if (!ranked_.empty() && found_[ranked_.front()].list != list) ranked_.clear();
    while (ranked_.size() <= rank) {
      const auto next = [&] { return ranked_.empty() ? lists_[list].first : found_[ranked_.back()].next; };
      if (next() == unknown) lazy_kth_best(list);
      if (next() == none) return std::nullopt;
      ranked_.push_back(next());
    }
    return derivation(ranked_[rank]);
  }

  /// Returns the derivation that `parent` uses for the i-th tail of its edge.
  Derivation tail(const Derivation& parent, std::size_t i) const {
    return derivation(tail_ids(parent.id)[i]);
  }

  // The next three functions are for a pass over many derivations by their ids. The derivations of the tails
  // have lower ids than the derivation that uses them.

  std::size_t derivation_count() const { return found_.size(); }
  Derivation derivation(std::uint32_t id) const { return {found_[id].score, found_[id].edge, id}; }
  /// The result is valid until the next get() or restart().
  std::span<const std::uint32_t> tail_ids(std::uint32_t id) const {
    return backpointers_.tails(found_[id].backpointer);
  }

 private:
  using ListId = std::uint32_t;
  using Candidate = detail::KBestCandidate;
  using Heap = typename detail::HeapPool<Candidate>::Heap;

  static constexpr bool knows_best_scores = requires(const G& graph) { graph.best_score(0U); };
  // In place of the id of a list's next derivation, these say that it is not yet computed, or that there is
  // none.
  static constexpr std::uint32_t unknown = no_id;
  static constexpr std::uint32_t none = no_id - 1;

  struct alignas(64) Found {
    detail::YieldHash yield;
    double score;
    /// An upper bound on the score of the list's next derivation.
    double next_bound;
    /// The score of the next derivation once that is computed, and until then the bound.
    double next_score_or_bound;
    std::uint32_t edge;
    std::uint32_t backpointer;
    ListId list;
    std::uint32_t next;
  };
  /// The paper's D(v), as a linked list in `found_`, and its cand[v].
  struct List {
    std::uint32_t node;
    std::uint32_t first = unknown;
    std::uint32_t last = no_id;
    bool has_candidates = false;
    Heap candidates{};
  };

  /// A list is made when its node is first asked for, which invalidates references to the other lists.
  ListId list_of(std::uint32_t node) {
    if (list_of_[node] == no_id) {
      list_of_[node] = static_cast<ListId>(lists_.size());
      lists_.push_back({node});
    }
    return list_of_[node];
  }

  /// LAZYKTHBEST, for a k that is one more than the list has. Where the paper recurses, a step below returns
  /// the list that it needs to be longer, and is taken again once it is. A step that is done returns no_id.
  void lazy_kth_best(ListId list) {
    stack_.assign(1, list);
    while (!stack_.empty()) {
      if (stack_.size() > list_of_.size()) throw UsageError("the hypergraph has a cycle");
      if (const ListId needed = append_best_candidate(stack_.back()); needed != no_id) {
        stack_.push_back(needed);
      } else {
        stack_.pop_back();
      }
    }
  }

  /// This is the body of the loop in LAZYKTHBEST.
  ListId append_best_candidate(ListId id) {
    if (!lists_[id].has_candidates) {
      if (const ListId needed = get_candidates(id); needed != no_id) return needed;
    }
    while (lists_[id].candidates.size > 0) {
      Candidate best = heaps_.top(lists_[id].candidates);
      const double queued_score = best.score();
      if (const ListId needed = resolve(best); needed != no_id) return needed;
      Heap& candidates = lists_[id].candidates;
      if (best.backpointer() == no_id) {
        heaps_.pop(candidates);
        continue;
      }
      const bool is_overtaken = best.score() < queued_score && heaps_.replace_top(candidates, best);
      if (is_overtaken) continue;
      // The look-up of the yield starts before the work on the heap, which then hides its cache miss.
      const detail::YieldHash yield = by_string_ ? yield_hash(best.backpointer()) : detail::YieldHash{};
      yields_.prefetch(id, yield);
      lazy_next(best, candidates);
      if (by_string_ && !yields_.insert(id, yield)) continue;
      append(best, yield, id);
      return no_id;
    }
    link(lists_[id], none);
    return no_id;
  }

  /// GETCANDIDATES: makes a heap of the best derivation along each edge. These candidates get their
  /// backpointers only if they reach the top.
  ListId get_candidates(ListId id) {
    const std::uint32_t node = lists_[id].node;
    if constexpr (!knows_best_scores) {
      for (const std::uint32_t edge : graph_->incoming(node)) {
        if (const ListId needed = first_unstarted_tail(edge); needed != no_id) return needed;
      }
    }
    // The edges are listed before they are scored, so that the cache misses on their tails can overlap.
    first_candidates_.clear();
    for (const std::uint32_t edge : graph_->incoming(node)) {
      using Tails = decltype(graph_->tails(edge));
      if constexpr (std::ranges::contiguous_range<Tails> && std::ranges::borrowed_range<Tails>) {
        detail::prefetch(std::ranges::data(graph_->tails(edge)));
      }
      first_candidates_.emplace_back(0, edge, no_id);
    }
    auto kept = first_candidates_.begin();
    for (const Candidate candidate : first_candidates_) {
      if (const auto score = best_score_along(candidate.edge())) *kept++ = {*score, candidate.edge(), no_id};
    }
    lists_[id].candidates = heaps_.make(std::span(first_candidates_.begin(), kept));
    lists_[id].has_candidates = true;
    return no_id;
  }

  /// LAZYNEXT: replaces `popped`, which is on top of the heap, by the candidates that take the next
  /// derivation of one tail. Only the tail that `popped` advanced and those after it advance, so no candidate
  /// is pushed twice.
  void lazy_next(Candidate popped, Heap& candidates) {
    const std::uint32_t arity = backpointers_.arity(popped.backpointer());
    bool is_replaced = false;
    for (std::uint32_t i = backpointers_.advanced_tail(popped.backpointer()); i < arity; ++i) {
      const Found& tail = found_[backpointers_.tail(popped.backpointer(), i)];
      if (tail.next == none) continue;
      const std::uint32_t backpointer = backpointers_.copy(popped.backpointer());
      backpointers_.advanced_tail(backpointer) = i;
      backpointers_.set_pending(backpointer, tail.next == unknown);
      std::uint32_t& advanced = backpointers_.tail(backpointer, i);
      advanced = tail.next == unknown ? advanced : tail.next;
      const Candidate successor{popped.score() + (tail.next_score_or_bound - tail.score), popped.edge(),
                                backpointer};
      if (std::exchange(is_replaced, true)) {
        heaps_.push(candidates, successor);
      } else {
        heaps_.replace_top(candidates, successor);
      }
    }
    if (!is_replaced) heaps_.pop(candidates);
  }

  /// Gives the candidate its true backpointer and score. It is left without a backpointer if one of its tails
  /// turns out not to have the derivation that it needs.
  ListId resolve(Candidate& candidate) {
    const std::uint32_t backpointer = candidate.backpointer();
    if (backpointer == no_id) {
      const ListId needed = first_unstarted_tail(candidate.edge());
      if (needed == no_id) candidate.set_backpointer(best_backpointer_along(candidate.edge()));
      return needed;
    }
    if (!backpointers_.is_pending(backpointer)) return no_id;
    std::uint32_t& advanced = backpointers_.tail(backpointer, backpointers_.advanced_tail(backpointer));
    const Found& tail = found_[advanced];
    if (tail.next == unknown) return tail.list;
    if (tail.next == none) {
      candidate.set_backpointer(no_id);
      return no_id;
    }
    candidate.set_score(candidate.score() + (tail.next_score_or_bound - tail.next_bound));
    advanced = tail.next;
    backpointers_.set_pending(backpointer, false);
    return no_id;
  }

  /// Returns the list of the first tail whose best derivation is not yet computed, or no_id.
  ListId first_unstarted_tail(std::uint32_t edge) {
    for (const std::uint32_t tail : graph_->tails(edge)) {
      if (const ListId list = list_of(tail); lists_[list].first == unknown) return list;
    }
    return no_id;
  }

  void append(Candidate candidate, const detail::YieldHash& yield, ListId id) {
    List& list = lists_[id];
    double score = candidate.score();
    if (list.last != no_id) {
      // Rounding must not put a list out of order.
      score = std::min(score, found_[list.last].score);
      found_[list.last].next_score_or_bound = score;
    }
    const bool is_last = list.candidates.size == 0;
    const double bound = is_last ? score : heaps_.top(list.candidates).score();
    if (!is_last) backpointers_.prefetch(heaps_.top(list.candidates).backpointer());
    found_.push_back({yield, score, bound, bound, candidate.edge(), candidate.backpointer(), id,
                      is_last ? none : unknown});
    link(list, static_cast<std::uint32_t>(found_.size() - 1));
  }

  void link(List& list, std::uint32_t next) {
    (list.last == no_id ? list.first : found_[list.last].next) = next;
    list.last = next;
  }

  std::uint32_t best_of(std::uint32_t node) const { return lists_[list_of_[node]].first; }

  /// Returns nothing if a tail has no derivation.
  std::optional<double> best_score_along(std::uint32_t edge) const {
    double score = graph_->weight(edge);
    for (const std::uint32_t tail : graph_->tails(edge)) {
      if constexpr (knows_best_scores) {
        score += graph_->best_score(tail);
      } else if (best_of(tail) != none) {
        score += found_[best_of(tail)].score;
      } else {
        return std::nullopt;
      }
    }
    return score;
  }

  /// Returns no_id if a tail has no derivation.
  std::uint32_t best_backpointer_along(std::uint32_t edge) {
    auto&& tails = graph_->tails(edge);
    const auto arity = static_cast<std::uint32_t>(std::ranges::distance(tails));
    std::uint32_t target = 0;
    if constexpr (SpellingHypergraph<G>) {
      if (by_string_) target = yields_.add_target(*graph_, edge);
    }
    const std::uint32_t backpointer = backpointers_.add(target, arity);
    for (std::uint32_t i = 0; i < arity; ++i) {
      const std::uint32_t best = best_of(std::ranges::begin(tails)[i]);
      if (best == none) return no_id;
      backpointers_.tail(backpointer, i) = best;
    }
    return backpointer;
  }

  detail::YieldHash yield_hash(std::uint32_t backpointer) const {
    const auto tails = backpointers_.tails(backpointer);
    return yields_.yield_hash(
        backpointers_.target(backpointer),
        [&](std::uint32_t i) -> const detail::YieldHash& { return found_[tails[i]].yield; });
  }

  const G* graph_ = nullptr;
  bool by_string_ = false;
  std::vector<ListId> list_of_;
  std::vector<List> lists_;
  std::vector<Found> found_;
  detail::BackpointerPool backpointers_;
  detail::HeapPool<Candidate> heaps_;
  detail::YieldFilter yields_;
  /// The lists that are waiting for one more derivation, each for the sake of the one before it.
  std::vector<ListId> stack_;
  std::vector<Candidate> first_candidates_;
  /// The derivations, by rank, of the node that get() was last asked for.
  std::vector<std::uint32_t> ranked_;
};

}  // namespace graft
