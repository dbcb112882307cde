// A string or a lattice as the chart reads it: states in order, and words between them. It refers to the
// words.
#pragma once

#include <algorithm>
#include <cstdint>
#include <numeric>
#include <span>
#include <string_view>
#include <vector>

#include "graft/core/id_map.hpp"
#include "graft/parse/detail/longest_path.hpp"

namespace graft::detail {

class ChartInput {
 public:
  struct Arc {
    std::uint32_t from;
    std::uint32_t to;
    std::uint32_t position;
  };

  ChartInput(std::vector<std::string_view> words, std::size_t max_span)
      : words_(std::move(words)),
        longest_path_(words_),
        last_(static_cast<std::uint32_t>(words_.size())),
        width_(static_cast<std::uint32_t>(std::min(max_span, words_.size()))) {
    for (std::uint32_t position = 0; position < last_; ++position)
      arcs_.push_back({position, position + 1, position});
  }

  /// The lattice is not empty. At first the chart reads all its arcs.
  ChartInput(const WordLattice& lattice, std::size_t max_span)
      : words_(tokens(lattice)), last_(lattice.state_count() - 1), max_span_(max_span) {
    LongestPath longest(lattice);
    longest_path_ = std::move(longest.words);
    columns_ = std::move(longest.columns);
    for (const LatticeArc& given : lattice.arcs())
      all_arcs_.push_back({given.from, given.to, static_cast<std::uint32_t>(all_arcs_.size())});
    std::vector<std::uint32_t> positions(all_arcs_.size());
    std::iota(positions.begin(), positions.end(), 0);
    keep_only(positions);
  }

  /// Hides all arcs of a lattice but those at these positions, which must rise and make up whole paths. The
  /// columns and the longest path stay those of the whole lattice, so that no derivation changes its score.
  void keep_only(std::span<const std::uint32_t> positions) {
    arcs_.clear();
    lone_arcs_.clear();
    for (const std::uint32_t position : positions) arcs_.push_back(all_arcs_[position]);
    measure();
    std::ranges::sort(arcs_, {}, [](const Arc& arc) { return pack_pair(arc.to, arc.position); });
  }

  /// Brings back each hidden arc that joins the same two states as an arc that was kept, for use only by
  /// rules of that one word. Such an arc adds no span, so it costs little. Returns their number.
  std::size_t add_lone_arcs() {
    IdMap<bool> kept_ends;
    std::vector<bool> is_kept(all_arcs_.size());
    for (const Arc& arc : arcs_) is_kept[arc.position] = kept_ends[ends(arc)] = true;
    for (const Arc& arc : all_arcs_) {
      if (!is_kept[arc.position] && kept_ends.get(ends(arc), false)) lone_arcs_.push_back(arc);
    }
    std::ranges::sort(lone_arcs_, {}, [](const Arc& arc) { return std::pair(ends(arc), arc.position); });
    return lone_arcs_.size();
  }

  /// By position.
  std::span<const std::string_view> words() const { return words_; }
  std::span<const std::string_view> longest_path() const { return longest_path_; }
  /// The most words on any path to the state.
  std::uint32_t column(std::uint32_t state) const { return columns_.empty() ? state : columns_[state]; }
  std::uint32_t last_state() const { return last_; }
  /// Hidden and lone arcs do not count.
  std::size_t arc_count() const { return arcs_.size(); }
  std::span<const Arc> arcs_to(std::uint32_t state) const {
    return columns_.empty() ? std::span(arcs_).subspan(state - 1, 1)
                            : std::span<const Arc>(std::ranges::equal_range(arcs_, state, {}, &Arc::to));
  }

  std::span<const Arc> lone_arcs(std::uint32_t begin, std::uint32_t end) const {
    return std::ranges::equal_range(lone_arcs_, pack_pair(begin, end), {}, ends);
  }

  /// Whether a path of at most max_span words joins the two, which are then at most width() apart.
  bool is_span(std::uint32_t begin, std::uint32_t end) const {
    return end - begin <= width_ && (is_near_.empty() || is_near_[begin * (last_ + 1) + end]);
  }
  std::uint32_t width() const { return width_; }

 private:
  static std::uint64_t ends(const Arc& arc) { return pack_pair(arc.from, arc.to); }

  /// Finds the spans. The arcs must still be in the order of the states that they leave.
  void measure() {
    is_near_.assign(std::size_t{last_ + 1} * (last_ + 1), false);
    width_ = 0;
    std::vector<std::size_t> distances;
    for (std::uint32_t begin = 0; begin < last_; ++begin) {
      distances.assign(last_ + 1, SIZE_MAX);
      distances[begin] = 0;
      std::uint32_t farthest = begin;
      for (auto arc = std::ranges::lower_bound(arcs_, begin, {}, &Arc::from);
           arc != arcs_.end() && arc->from <= farthest; ++arc) {
        if (distances[arc->from] >= max_span_) continue;
        distances[arc->to] = std::min(distances[arc->to], distances[arc->from] + 1);
        is_near_[begin * (last_ + 1) + arc->to] = true;
        farthest = std::max(farthest, arc->to);
      }
      width_ = std::max(width_, farthest - begin);
    }
  }

  std::vector<std::string_view> words_;
  std::vector<std::string_view> longest_path_;
  std::vector<Arc> arcs_;  // By the state that they reach.
  std::uint32_t last_;
  std::uint32_t width_ = 0;
  // The rest is used only for a lattice.
  std::size_t max_span_ = 0;
  std::vector<Arc> all_arcs_;   // These are in the order of their positions.
  std::vector<Arc> lone_arcs_;  // These are in the order of their ends().
  std::vector<std::uint32_t> columns_;
  std::vector<bool> is_near_;
};

}  // namespace graft::detail
