// The longer functions of syntax/eisner_chart.hpp.
#pragma once

#include <algorithm>
#include <utility>

#include "graft/graph/semiring_sums.hpp"
#include "graft/syntax/eisner_chart.hpp"
#include "graft/tree/limits.hpp"

namespace graft {

GRAFT_DEFINITION ArcTable::ArcTable(std::span<const std::uint32_t> piece_lengths) {
  for (const std::uint32_t length : piece_lengths) {
    if (length == 0) throw UsageError("a piece of a sentence must have a word");
    detail::check_limit(std::size_t{word_count()} + length, max_sentence_words, "words");
    piece_numbers_.insert(piece_numbers_.end(), length, static_cast<std::uint32_t>(pieces_.size()));
    pieces_.push_back({word_count(), word_count() + length});
    longest_piece_ = std::max(longest_piece_, length);
  }
  values_.resize(std::size_t{word_count()} * longest_piece_);
}

// The id of an edge is the id of its head times the stride, plus its split.
static_assert((4 * max_sentence_words + 1) * max_sentence_words * max_sentence_words < no_id);

GRAFT_DEFINITION EisnerChart::EisnerChart(ArcTable scores)
    : scores_(std::move(scores)),
      best_scores_(item_count() + scores_.pieces().size(), ViterbiSemiring::zero()) {
  if (scores_.word_count() == 0) throw UsageError("a chart needs a sentence with words");
  std::uint32_t node = item_count();
  for (const ArcTable::Piece piece : scores_.pieces()) {
    fill_best_scores(piece);
    for (const std::uint32_t edge : incoming(node)) {
      double score = weight(edge);
      for (const std::uint32_t tail : tails(edge)) score += best_scores_[tail];
      best_scores_[node] = std::max(best_scores_[node], score);
    }
    ++node;
  }
}

GRAFT_DEFINITION std::array<std::uint32_t, 2> EisnerChart::parts_of(Item item, std::uint32_t split) const {
  const std::uint32_t middle = item.left + split;
  switch (item.kind) {
    case Kind::complete_left_head:
      return {node_of(Kind::incomplete_left_head, item.left, middle + 1),
              node_of(Kind::complete_left_head, middle + 1, item.right)};
    case Kind::complete_right_head:
      return {node_of(Kind::complete_right_head, item.left, middle),
              node_of(Kind::incomplete_right_head, middle, item.right)};
    default:
      return {node_of(Kind::complete_left_head, item.left, middle),
              node_of(Kind::complete_right_head, middle + 1, item.right)};
  }
}

GRAFT_DEFINITION std::optional<EisnerChart::Arc> EisnerChart::arc_of(Item item) const {
  if (item.kind == Kind::incomplete_left_head) return Arc{item.left, item.right};
  if (item.kind == Kind::incomplete_right_head) return Arc{item.right, item.left};
  return std::nullopt;
}

GRAFT_DEFINITION void EisnerChart::fill_best_scores(ArcTable::Piece piece) {
  const auto fill = [&](Item item) {
    const auto added = arc_of(item);
    const double own = added ? scores_(added->head, added->dependent) : 0;
    double best = ViterbiSemiring::zero();
    for (std::uint32_t split = 0; split < item.right - item.left; ++split) {
      const auto [first, second] = parts_of(item, split);
      best = std::max(best, own + best_scores_[first] + best_scores_[second]);
    }
    best_scores_[node_of(item.kind, item.left, item.right)] = best;
  };
  for (std::uint32_t left = piece.end; left-- > piece.first;) {
    best_scores_[node_of(Kind::complete_left_head, left, left)] = 0;
    best_scores_[node_of(Kind::complete_right_head, left, left)] = 0;
    for (std::uint32_t right = left + 1; right < piece.end; ++right) {
      fill({Kind::incomplete_left_head, left, right});
      fill({Kind::incomplete_right_head, left, right});
      fill({Kind::complete_left_head, left, right});
      fill({Kind::complete_right_head, left, right});
    }
  }
}

GRAFT_DEFINITION std::ranges::iota_view<std::uint32_t, std::uint32_t> EisnerChart::incoming(
    std::uint32_t node) const {
  std::uint32_t count = 0;
  if (node >= item_count()) {
    const ArcTable::Piece piece = scores_.pieces()[node - item_count()];
    count = piece.end - piece.first;
  } else if (best_scores_[node] > ViterbiSemiring::zero()) {
    const Item item = item_of(node);
    count = std::max(1U, item.right - item.left);
  }
  return std::views::iota(node * stride(), node * stride() + count);
}

GRAFT_DEFINITION EisnerChart::Tails EisnerChart::tails(std::uint32_t edge) const {
  const std::uint32_t node = edge / stride();
  if (node >= item_count()) {
    const ArcTable::Piece piece = scores_.pieces()[node - item_count()];
    const std::uint32_t root = piece.first + edge % stride();
    return {{node_of(Kind::complete_right_head, piece.first, root),
             node_of(Kind::complete_left_head, root, piece.end - 1), node - 1},
            piece.first == 0 ? 2U : 3U};
  }
  const Item item = item_of(node);
  if (item.left == item.right) return {};
  const auto [first, second] = parts_of(item, edge % stride());
  return {{first, second}, 2};
}

GRAFT_DEFINITION std::optional<EisnerChart::Arc> EisnerChart::arc(std::uint32_t edge) const {
  const std::uint32_t node = edge / stride();
  if (node < item_count()) return arc_of(item_of(node));
  return Arc{no_id, scores_.pieces()[node - item_count()].first + edge % stride()};
}

GRAFT_DEFINITION double EisnerChart::weight(std::uint32_t edge) const {
  const auto added = arc(edge);
  return added ? scores_(added->head, added->dependent) : 0;
}

GRAFT_DEFINITION std::vector<std::uint32_t> EisnerChart::best_heads() const {
  std::vector<std::uint32_t> found(scores_.word_count());
  for (std::vector<std::uint32_t> pending{goal()}; !pending.empty();) {
    const std::uint32_t edge = detail::best_incoming_edge(
        *this, pending.back(), [&](std::uint32_t node) { return best_scores_[node]; });
    if (edge == no_id) throw UsageError("every tree of the sentence has an arc that is ruled out");
    pending.pop_back();
    if (const auto added = arc(edge)) found[added->dependent] = added->head;
    for (const std::uint32_t tail : tails(edge)) pending.push_back(tail);
  }
  return found;
}

GRAFT_DEFINITION std::vector<std::uint32_t> derived_heads(const EisnerChart& chart,
                                                          const KBest<EisnerChart>& kbest,
                                                          const Derivation& derivation) {
  std::vector<std::uint32_t> found(chart.scores().word_count());
  for (std::vector<std::uint32_t> pending{derivation.id}; !pending.empty();) {
    const std::uint32_t id = pending.back();
    pending.pop_back();
    if (const auto added = chart.arc(kbest.derivation(id).edge)) found[added->dependent] = added->head;
    const auto below = kbest.tail_ids(id);
    pending.insert(pending.end(), below.begin(), below.end());
  }
  return found;
}

GRAFT_DEFINITION ArcTable EisnerChart::arc_posteriors(double scale) const {
  std::vector<std::uint32_t> lengths;
  lengths.reserve(scores_.pieces().size());
  for (const ArcTable::Piece piece : scores_.pieces()) lengths.push_back(piece.end - piece.first);
  ArcTable posteriors(lengths);
  for (const EdgePosterior& use : edge_posteriors(*this, goal(), scale)) {
    if (const auto added = arc(use.edge)) posteriors(added->head, added->dependent) += use.posterior;
  }
  return posteriors;
}

}  // namespace graft
