// Which edges of a ParseForest each rule was matched against. A rule source attaches one to its sentence, and
// gives each edge of its own the EdgeDetails::parse_part that add() returns. ParseScore reads it.
#pragma once

#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "graft/search/forest_shape.hpp"
#include "graft/search/plain_translation.hpp"
#include "graft/tree/parse_forest.hpp"

namespace graft {

class MatchedParses {
 public:
  explicit MatchedParses(ParseForest parses) : parses_(std::move(parses)) {}

  /// This is the forest as the system prepared it, so it may have been binarised or lower-cased.
  [[nodiscard]] const ParseForest& parses() const { return parses_; }

  /// Returns the number of a new part, which has these edges of the parses.
  std::uint32_t add(std::span<const std::uint32_t> edges) {
    double score = 0;
    for (const std::uint32_t edge : edges) score += parses_.shortfall(edge);
    scores_.push_back(score);
    edges_.insert(edges_.end(), edges.begin(), edges.end());
    starts_.push_back(edges_.size());
    return static_cast<std::uint32_t>(scores_.size() - 1);
  }

  [[nodiscard]] std::span<const std::uint32_t> edges(std::uint32_t part) const {
    return std::span(edges_).subspan(starts_[part], starts_[part + 1] - starts_[part]);
  }
  /// Returns the sum of their shortfalls.
  [[nodiscard]] double score(std::uint32_t part) const { return scores_[part]; }

  /// Returns the parse that a translation used, from its steps and the forest that it was decoded from.
  [[nodiscard]] Sentence parse_of(const ForestShape& forest, std::span<const Step> steps) const {
    std::vector<std::uint32_t> chosen;
    for (const Step& step : steps) {
      const std::uint32_t part = forest.edge(step.edge).parse_part;
      if (part != no_id) chosen.insert(chosen.end(), edges(part).begin(), edges(part).end());
    }
    return parses_.tree(chosen);
  }

 private:
  ParseForest parses_;
  std::vector<std::uint32_t> edges_;
  std::vector<std::size_t> starts_{0};
  std::vector<double> scores_;
};

}  // namespace graft
