// Lazy k-best derivations of any Hypergraph (Huang and Chiang 2005, algorithm 3). Work is done only for the
// ranks that are asked for, and without recursion, so a graph may be of any depth.
//
//   KBest kbest(graph);
//   for (std::size_t k = 0; const auto derivation = kbest.get(goal, k); ++k) ...
//
// With Distinct::strings every node lists each string once, by its best derivation. Strings are compared by a
// 61-bit hash. A graph that knows best_score(node) spares the pass that would find those, and one that gives
// edges with the same target one small target_number(edge) has each target hashed once. Ties are in a fixed
// order. The graph must outlive this object and not change.
#pragma once

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "graft/core/detail/prefetch.hpp"
#include "graft/core/errors.hpp"
#include "graft/graph/detail/kbest_containers.hpp"
#include "graft/graph/detail/string_signature.hpp"
#include "graft/graph/hypergraph.hpp"

namespace graft {

enum class Distinct { derivations, strings };

/// One entry of a node's list: its score, and its top edge.
struct Derivation {
  double score;
  std::uint32_t edge;
  /// Numbers the derivations of one KBest from 0, for tables of the caller's.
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
    backpointers_end_ = 0;
    pieces_.clear();
    pieces_by_target_.clear();
    heaps_.clear();
    spelled_.clear();
    ranked_.clear();
  }
  void restart(const G&&, Distinct = Distinct::derivations) = delete;

  /// The node's derivation of this rank, from 0; nothing when it has no more. Throws UsageError on a cycle.
  std::optional<Derivation> get(std::uint32_t node, std::size_t rank) {
    if (node >= list_of_.size()) throw UsageError("k-best was asked for a node that the graph lacks");
    const std::uint32_t list = list_of(node);
    if (!ranked_.empty() && found_[ranked_.front()].list != list) ranked_.clear();
    while (ranked_.size() <= rank) {
      const auto next = [&] { return ranked_.empty() ? lists_[list].first : found_[ranked_.back()].next; };
      if (next() == unknown) extend(list);
      if (next() == none) return std::nullopt;
      ranked_.push_back(next());
    }
    return derivation(ranked_[rank]);
  }

  /// The derivation that `parent` uses for its edge's i-th tail.
  Derivation tail(const Derivation& parent, std::size_t i) const {
    return derivation(backpointers_[found_[parent.id].backpointer + backpointer_tails + i]);
  }

  // For a pass over many derivations by their ids. A derivation's tails have lower ids than it has.

  std::size_t derivation_count() const { return found_.size(); }
  Derivation derivation(std::uint32_t id) const { return {found_[id].score, found_[id].edge, id}; }
  /// Valid until the next get() or restart().
  std::span<const std::uint32_t> tail_ids(std::uint32_t id) const {
    const std::uint32_t* backpointer = &backpointers_[found_[id].backpointer];
    return {backpointer + backpointer_tails, backpointer[backpointer_arity]};
  }

 private:
  static constexpr bool knows_best = requires(const G& graph) { graph.best_score(0U); };
  static constexpr bool numbers_targets = requires(const G& graph) { graph.target_number(0U); };
  // Stand where the id of a node's next derivation would.
  static constexpr std::uint32_t unknown = no_id;
  static constexpr std::uint32_t none = no_id - 1;
  static constexpr std::uint32_t short_backpointer = 8;

  /// A backpointer is a run in `backpointers_`: these fields, then a derivation for each tail. Only the open
  /// tail and those after it advance, so that each backpointer has one predecessor. While a backpointer
  /// waits, its open tail is still its predecessor's and its score is a bound: the tail's next derivation is
  /// found only if that wins.
  enum BackpointerField : std::uint8_t {
    backpointer_pieces,
    backpointer_arity,
    backpointer_open,
    backpointer_waits,
    backpointer_tails
  };

  using Candidate = detail::KBestCandidate;
  using Queue = typename detail::HeapPool<Candidate>::Heap;
  struct alignas(64) Found {
    detail::StringSignature signature;
    double score;
    /// The next derivation scores no more.
    double bound;
    /// The next derivation's score once it is found, and until then the bound.
    double exact;
    std::uint32_t edge;
    std::uint32_t backpointer;
    std::uint32_t list;
    std::uint32_t next;
  };
  /// A node's derivations.
  struct List {
    std::uint32_t node;
    std::uint32_t first = unknown;
    std::uint32_t last = no_id;
    bool started = false;
    Queue queue{};
  };
  /// A run of an edge's words, and the variable after it; no_id after the last.
  struct Piece {
    detail::StringSignature words;
    std::uint32_t variable;
  };

  /// References to lists die when a node is first asked for.
  std::uint32_t list_of(std::uint32_t node) {
    if (list_of_[node] == no_id) {
      list_of_[node] = static_cast<std::uint32_t>(lists_.size());
      lists_.push_back({node});
    }
    return list_of_[node];
  }

  /// Finds one more derivation for the list, or that there is none.
  void extend(std::uint32_t list) {
    wanted_.clear();
    wanted_.push_back(list);
    while (!wanted_.empty()) {
      if (wanted_.size() > list_of_.size()) throw UsageError("the hypergraph has a cycle");
      if (const std::uint32_t needed = advance(wanted_.back()); needed != no_id) {
        wanted_.push_back(needed);
      } else {
        wanted_.pop_back();
      }
    }
  }

  // Each of the next four steps returns a list that has to be extended first, or no_id when it is done.

  std::uint32_t advance(std::uint32_t id) {
    if (!lists_[id].started) {
      if (const std::uint32_t needed = start(id); needed != no_id) return needed;
    }
    while (lists_[id].queue.size > 0) {
      Candidate best = heaps_.top(lists_[id].queue);
      const double queued_score = best.score();
      if (const std::uint32_t needed = complete(best); needed != no_id) return needed;
      auto& queue = lists_[id].queue;
      if (best.backpointer() == no_id) {
        heaps_.pop(queue);
        continue;
      }
      if (best.score() < queued_score && heaps_.replace_top(queue, best)) continue;
      // The look-up of the string is begun first, so that the queue's work hides its cache miss.
      const auto signature = by_string_ ? spell(best.backpointer()) : detail::StringSignature{};
      const std::uint64_t key = (signature.hash ^ (id * 0x9E3779B97F4A7C15ULL)) << 1U;
      spelled_.prefetch(key);
      replace_by_successors(best, queue);
      if (by_string_ && !spelled_.insert(key)) continue;
      accept(best, signature, id);
      return no_id;
    }
    link(lists_[id], none);
    return no_id;
  }

  /// Gives the candidate its true backpointer and score, or no backpointer if a tail lacks the derivation.
  std::uint32_t complete(Candidate& candidate) {
    if (candidate.backpointer() == no_id) {
      const std::uint32_t needed = await_tails(candidate.edge());
      if (needed == no_id) candidate.set_backpointer(first_backpointer(candidate.edge()));
      return needed;
    }
    std::uint32_t* backpointer = &backpointers_[candidate.backpointer()];
    if (backpointer[backpointer_waits] == 0) return no_id;
    std::uint32_t& open_tail = backpointer[backpointer_tails + backpointer[backpointer_open]];
    const Found& tail = found_[open_tail];
    if (tail.next == unknown) return tail.list;
    if (tail.next == none) {
      candidate.set_backpointer(no_id);
      return no_id;
    }
    candidate.set_score(candidate.score() + (tail.exact - tail.bound));
    open_tail = tail.next;
    backpointer[backpointer_waits] = 0;
    return no_id;
  }

  std::uint32_t await_tails(std::uint32_t edge) {
    for (const std::uint32_t tail : graph_->tails(edge)) {
      if (const std::uint32_t list = list_of(tail); lists_[list].first == unknown) return list;
    }
    return no_id;
  }

  std::uint32_t start(std::uint32_t id) {
    const std::uint32_t node = lists_[id].node;
    if constexpr (!knows_best) {
      for (const std::uint32_t edge : graph_->incoming(node)) {
        if (const std::uint32_t needed = await_tails(edge); needed != no_id) return needed;
      }
    }
    // In three passes, so that the cache misses of one edge need not wait for those of the last.
    corners_.clear();
    for (const std::uint32_t edge : graph_->incoming(node)) {
      if constexpr (std::ranges::contiguous_range<decltype(graph_->tails(edge))>) {
        detail::prefetch(std::ranges::data(graph_->tails(edge)));
      }
      corners_.emplace_back(0, edge, no_id);
    }
    auto kept = corners_.begin();
    for (const Candidate corner : corners_) {
      if (const auto score = corner_score(corner.edge())) *kept++ = {*score, corner.edge(), no_id};
    }
    lists_[id].queue = heaps_.make(std::span(corners_.begin(), kept));
    lists_[id].started = true;
    return no_id;
  }

  /// `parent` is the top of the queue.
  void replace_by_successors(Candidate parent, Queue& queue) {
    const std::uint32_t size = backpointer_tails + backpointers_[parent.backpointer() + backpointer_arity];
    bool replaced = false;
    for (std::uint32_t field = backpointer_tails + backpointers_[parent.backpointer() + backpointer_open];
         field < size; ++field) {
      const Found& tail = found_[backpointers_[parent.backpointer() + field]];
      if (tail.next == none) continue;
      const std::uint32_t backpointer = copy_backpointer(parent.backpointer(), size);
      const bool waits = tail.next == unknown;
      backpointers_[backpointer + backpointer_open] = field - backpointer_tails;
      backpointers_[backpointer + backpointer_waits] = waits ? 1 : 0;
      backpointers_[backpointer + field] = waits ? backpointers_[parent.backpointer() + field] : tail.next;
      const Candidate successor{parent.score() + (tail.exact - tail.score), parent.edge(), backpointer};
      if (std::exchange(replaced, true)) {
        heaps_.push(queue, successor);
      } else {
        heaps_.replace_top(queue, successor);
      }
    }
    if (!replaced) heaps_.pop(queue);
  }

  void accept(Candidate candidate, const detail::StringSignature& signature, std::uint32_t id) {
    List& list = lists_[id];
    double score = candidate.score();
    if (list.last != no_id) {
      // Rounding must not put a list out of order.
      score = std::min(score, found_[list.last].score);
      found_[list.last].exact = score;
    }
    const bool ends = list.queue.size == 0;
    const double bound = ends ? score : heaps_.top(list.queue).score();
    if (!ends)
      detail::prefetch(backpointers_.data() +
                       std::min(heaps_.top(list.queue).backpointer(), backpointers_end_));
    found_.push_back({signature, score, bound, bound, candidate.edge(), candidate.backpointer(), id,
                      ends ? none : unknown});
    link(list, static_cast<std::uint32_t>(found_.size() - 1));
  }

  void link(List& list, std::uint32_t next) {
    (list.last == no_id ? list.first : found_[list.last].next) = next;
    list.last = next;
  }

  std::uint32_t best_of(std::uint32_t node) const { return lists_[list_of_[node]].first; }

  std::optional<double> corner_score(std::uint32_t edge) const {
    double score = graph_->weight(edge);
    for (const std::uint32_t tail : graph_->tails(edge)) {
      if constexpr (knows_best) {
        score += graph_->best_score(tail);
      } else if (best_of(tail) != none) {
        score += found_[best_of(tail)].score;
      } else {
        return std::nullopt;
      }
    }
    return score;
  }

  std::uint32_t add_backpointer(std::uint32_t size) {
    backpointers_end_ += size;
    if (backpointers_end_ + short_backpointer > backpointers_.size()) {
      if (backpointers_end_ > no_id / 4) throw LimitError("the k-best lists are too large");
      backpointers_.resize(backpointers_end_ + backpointers_end_ / 2 + short_backpointer);
    }
    return backpointers_end_ - size;
  }

  /// Most backpointers are short, and copying a fixed length takes no branch.
  std::uint32_t copy_backpointer(std::uint32_t from, std::uint32_t size) {
    const std::uint32_t backpointer = add_backpointer(size);
    if (size <= short_backpointer) [[likely]] {
      std::memmove(&backpointers_[backpointer], &backpointers_[from], short_backpointer * sizeof backpointer);
    } else {
      std::copy_n(&backpointers_[from], size, &backpointers_[backpointer]);
    }
    return backpointer;
  }

  /// no_id if a tail has no derivation.
  std::uint32_t first_backpointer(std::uint32_t edge) {
    auto&& tails = graph_->tails(edge);
    const auto arity = static_cast<std::uint32_t>(std::ranges::distance(tails));
    const std::uint32_t backpointer = add_backpointer(backpointer_tails + arity);
    std::uint32_t* fields = &backpointers_[backpointer];
    fields[backpointer_pieces] = by_string_ ? pieces_of(edge) : 0;
    fields[backpointer_arity] = arity;
    fields[backpointer_open] = fields[backpointer_waits] = 0;
    for (std::uint32_t i = 0; i < arity; ++i) {
      fields[backpointer_tails + i] = best_of(std::ranges::begin(tails)[i]);
      if (fields[backpointer_tails + i] == none) return no_id;
    }
    return backpointer;
  }

  std::uint32_t pieces_of([[maybe_unused]] std::uint32_t edge) {
    const auto first = static_cast<std::uint32_t>(pieces_.size());
    if constexpr (numbers_targets) {
      const std::size_t number = graph_->target_number(edge);
      if (number >= pieces_by_target_.size()) pieces_by_target_.resize(2 * number + 1, no_id);
      if (pieces_by_target_[number] != no_id) return pieces_by_target_[number];
      pieces_by_target_[number] = first;
    }
    detail::StringSignature words;
    if constexpr (SpellingHypergraph<G>) {
      for (const Symbol symbol : graph_->target(edge)) {
        if (symbol.is_word()) {
          words.append(detail::StringSignature::of_word(symbol.id()));
        } else {
          pieces_.push_back({std::exchange(words, {}), symbol.id()});
        }
      }
    }
    pieces_.push_back({words, no_id});
    return first;
  }

  detail::StringSignature spell(std::uint32_t backpointer) const {
    const Piece* piece = &pieces_[backpointers_[backpointer + backpointer_pieces]];
    detail::StringSignature signature = piece->words;
    while (piece->variable != no_id) {
      signature.append(found_[backpointers_[backpointer + backpointer_tails + piece->variable]].signature);
      signature.append((++piece)->words);
    }
    return signature;
  }

  const G* graph_ = nullptr;
  bool by_string_ = false;
  std::vector<std::uint32_t> list_of_;
  std::vector<List> lists_;
  std::vector<Found> found_;
  std::vector<std::uint32_t> backpointers_;
  std::uint32_t backpointers_end_ = 0;
  std::vector<Piece> pieces_;
  std::vector<std::uint32_t> pieces_by_target_;
  detail::HeapPool<Candidate> heaps_;
  detail::HashSet spelled_;
  std::vector<std::uint32_t> wanted_;
  std::vector<Candidate> corners_;
  /// The derivations of the node that get() was last asked for.
  std::vector<std::uint32_t> ranked_;
};

}  // namespace graft
