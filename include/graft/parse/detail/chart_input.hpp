// A string or a lattice as the chart reads it: states in order, and words between them. It refers to the
// words.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

#include "graft/parse/word_lattice.hpp"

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

  /// The lattice is not empty.
  ChartInput(const WordLattice& lattice, std::size_t max_span)
      : words_(tokens(lattice)), last_(lattice.state_count() - 1), columns_(lattice.state_count()) {
    std::vector<Arc> deepest(lattice.state_count());
    for (const LatticeArc& given : lattice.arcs()) {
      const Arc& arc =
          arcs_.emplace_back(Arc{given.from, given.to, static_cast<std::uint32_t>(arcs_.size())});
      if (columns_[arc.from] < columns_[arc.to]) continue;
      columns_[arc.to] = columns_[arc.from] + 1;
      deepest[arc.to] = arc;
    }
    for (std::uint32_t state = last_; state > 0; state = deepest[state].from)
      longest_path_.push_back(words_[deepest[state].position]);
    std::ranges::reverse(longest_path_);
    measure(max_span);
    std::ranges::sort(arcs_, {}, [](const Arc& arc) { return pack_pair(arc.to, arc.position); });
  }

  /// By position.
  std::span<const std::string_view> words() const { return words_; }
  std::span<const std::string_view> longest_path() const { return longest_path_; }
  /// The most words on any path to the state.
  std::uint32_t column(std::uint32_t state) const { return columns_.empty() ? state : columns_[state]; }
  std::uint32_t last_state() const { return last_; }
  std::span<const Arc> arcs_to(std::uint32_t state) const {
    return columns_.empty() ? std::span(arcs_).subspan(state - 1, 1)
                            : std::span<const Arc>(std::ranges::equal_range(arcs_, state, {}, &Arc::to));
  }

  /// Whether a path of at most max_span words joins the two, which are then at most width() apart.
  bool is_span(std::uint32_t begin, std::uint32_t end) const {
    return end - begin <= width_ && (is_near_.empty() || is_near_[begin * (last_ + 1) + end]);
  }
  std::uint32_t width() const { return width_; }

 private:
  void measure(std::size_t max_span) {
    is_near_.resize(std::size_t{last_ + 1} * (last_ + 1));
    std::vector<std::size_t> distances;
    for (std::uint32_t begin = 0; begin < last_; ++begin) {
      distances.assign(last_ + 1, SIZE_MAX);
      distances[begin] = 0;
      for (const Arc& arc : arcs_) {
        if (distances[arc.from] >= max_span) continue;
        distances[arc.to] = std::min(distances[arc.to], distances[arc.from] + 1);
        is_near_[begin * (last_ + 1) + arc.to] = true;
        width_ = std::max(width_, arc.to - begin);
      }
    }
  }

  std::vector<std::string_view> words_;
  std::vector<std::string_view> longest_path_;
  std::vector<Arc> arcs_;  // By the state that they reach.
  std::uint32_t last_;
  std::uint32_t width_ = 0;
  // Both are empty for a string.
  std::vector<std::uint32_t> columns_;
  std::vector<bool> is_near_;
};

}  // namespace graft::detail
