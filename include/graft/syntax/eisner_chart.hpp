// All projective dependency trees of a sentence, as a Hypergraph: the chart of Eisner (1996).
//
// Law: each projective tree with one root is exactly one derivation of goal(), and the score of that
// derivation is the sum of the scores of the tree's arcs. So KBest lists the best trees, and
// edge_posteriors() sums over all trees. The graph is not stored: a node's edges are worked out on request.
//
//   const EisnerChart chart(scores);
//   KBest kbest(chart);
//   const auto second_best = derived_heads(chart, kbest, kbest.get(chart.goal(), 1).value());
//
// A chart takes time cubic in the length of the sentence. A long sentence may therefore be cut into pieces.
// Each piece is then a subtree, whose root depends on the root of the piece before it.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <ranges>
#include <span>
#include <vector>

#include "graft/core/interner.hpp"
#include "graft/graph/kbest.hpp"

namespace graft {

/// A number for each arc that a sentence could have, at first 0. Words count from 0, and the head no_id
/// makes a word the root of its piece.
class ArcTable {
 public:
  ArcTable() = default;
  /// The pieces are consecutive runs of words, and only words of one piece can have an arc. Throws UsageError
  /// for an empty piece, and LimitError for more than max_sentence_words words.
  explicit ArcTable(std::span<const std::uint32_t> piece_lengths);

  /// The words from `first` up to, but not including, `end`.
  struct Piece {
    std::uint32_t first;
    std::uint32_t end;
  };

  std::uint32_t word_count() const { return pieces_.empty() ? 0 : pieces_.back().end; }
  std::span<const Piece> pieces() const { return pieces_; }
  const Piece& piece_of(std::uint32_t word) const { return pieces_[piece_numbers_[word]]; }
  std::uint32_t longest_piece() const { return longest_piece_; }

  /// `head` must be no_id, or another word of the dependent's piece.
  double operator()(std::uint32_t head, std::uint32_t dependent) const {
    return values_[index(head, dependent)];
  }
  double& operator()(std::uint32_t head, std::uint32_t dependent) { return values_[index(head, dependent)]; }

 private:
  /// No word is its own head, so that place holds its arc as a root.
  std::size_t index(std::uint32_t head, std::uint32_t dependent) const {
    return std::size_t{dependent} * longest_piece_ + (head == no_id ? dependent : head) -
           piece_of(dependent).first;
  }

  std::vector<Piece> pieces_;
  std::vector<std::uint32_t> piece_numbers_;
  std::uint32_t longest_piece_ = 0;
  std::vector<double> values_;
};

class EisnerChart {
 public:
  /// An arc, whose head is no_id if the dependent is the root of its piece.
  struct Arc {
    std::uint32_t head;
    std::uint32_t dependent;
  };
  /// The tails of an edge, of which there are at most three.
  struct Tails {
    std::array<std::uint32_t, 3> nodes;
    std::uint32_t count;

    const std::uint32_t* begin() const { return nodes.data(); }
    const std::uint32_t* end() const { return nodes.data() + count; }
    std::size_t size() const { return count; }
    std::uint32_t operator[](std::size_t i) const { return nodes[i]; }
  };

  /// An arc whose score is minus infinity is ruled out. Throws UsageError if there are no words.
  explicit EisnerChart(ArcTable scores);

  const ArcTable& scores() const { return scores_; }
  std::uint32_t goal() const { return node_count() - 1; }

  std::uint32_t node_count() const { return static_cast<std::uint32_t>(best_scores_.size()); }
  std::ranges::iota_view<std::uint32_t, std::uint32_t> incoming(std::uint32_t node) const;
  Tails tails(std::uint32_t edge) const;
  double weight(std::uint32_t edge) const;
  /// Returns the score of the node's best derivation.
  double best_score(std::uint32_t node) const { return best_scores_[node]; }

  /// Returns the arc that an edge adds to a tree, if it adds one.
  std::optional<Arc> arc(std::uint32_t edge) const;

  /// Returns the head of each word in the best tree, with no_id for the root of each piece. Throws UsageError
  /// if every tree has an arc that is ruled out.
  std::vector<std::uint32_t> best_heads() const;

  /// Returns the probability of each arc, where that of a tree is proportional to exp(scale * score).
  ArcTable arc_posteriors(double scale = 1) const;

 private:
  /// An item covers the words from `left` to `right`, and its head is one of those two. In a complete item,
  /// the word at the other end has all its dependents. In an incomplete item, that word is a dependent of the
  /// head, and still lacks its dependents on the far side.
  enum class Kind : std::uint8_t {
    complete_left_head,
    complete_right_head,
    incomplete_left_head,
    incomplete_right_head
  };
  struct Item {
    Kind kind;
    std::uint32_t left;
    std::uint32_t right;
  };

  std::uint32_t stride() const { return scores_.longest_piece(); }
  /// The nodes after the items stand for the first piece, the first two pieces, and so on.
  std::uint32_t item_count() const { return 4 * scores_.word_count() * stride(); }
  std::uint32_t node_of(Kind kind, std::uint32_t left, std::uint32_t right) const {
    return 4 * (left * stride() + right - left) + static_cast<std::uint32_t>(kind);
  }
  Item item_of(std::uint32_t node) const {
    const std::uint32_t left = node / 4 / stride();
    return {static_cast<Kind>(node % 4), left, left + node / 4 % stride()};
  }
  /// An item of more than one word joins two smaller ones. `split` counts the ways to do so from 0.
  std::array<std::uint32_t, 2> parts_of(Item item, std::uint32_t split) const;
  std::optional<Arc> arc_of(Item item) const;

  void fill_best_scores(ArcTable::Piece piece);

  ArcTable scores_;
  std::vector<double> best_scores_;
};

/// Returns the head of each word in a derivation of the chart's goal, as EisnerChart::best_heads() does.
std::vector<std::uint32_t> derived_heads(const EisnerChart& chart, const KBest<EisnerChart>& kbest,
                                         const Derivation& derivation);

}  // namespace graft

#ifndef GRAFT_COMPILED
#include "graft/syntax/detail/eisner_chart_definitions.hpp"
#endif
