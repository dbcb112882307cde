// The numbers that rules carry, such as a rule table's columns, as a feature whose names are given at run
// time.
#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include "graft/search/feature.hpp"

namespace graft {

/// scores() may be shorter than the list of names; the rest are 0.
template <class R>
concept ScoredRule = Rule<R> && requires(const R& rule) {
  { rule.scores() } -> RangeOf<double>;
};

class RuleScores {
 public:
  /// The names are those of the scores from `first_column` on.
  explicit RuleScores(std::vector<std::string> names, std::size_t first_column = 0)
      : names_(std::move(names)), first_column_(first_column) {}
  const std::vector<std::string>& names() const { return names_; }

  /// With only those of its scores whose names are wanted.
  template <std::predicate<const std::string&> Wanted>
  [[nodiscard]] RuleScores only(const Wanted& is_wanted) const {
    RuleScores chosen({});
    for (std::size_t i = 0; i < names_.size(); ++i) {
      if (!is_wanted(names_[i])) continue;
      chosen.names_.push_back(names_[i]);
      chosen.columns_.push_back(columns_.empty() ? first_column_ + i : columns_[i]);
    }
    return chosen;
  }

  template <ScoredRule R>
  [[gnu::always_inline]] void score(const R& rule, FeatureValues& values) const {
    if (!columns_.empty()) return score_chosen(rule, values);
    auto&& scores = rule.scores();
    const auto end = std::ranges::end(scores);
    auto next =
        std::ranges::next(std::ranges::begin(scores), static_cast<std::ptrdiff_t>(first_column_), end);
    for (std::size_t index = 0, count = names_.size(); index < count && next != end; ++index, ++next)
      values.add(index, *next);
  }

 private:
  template <ScoredRule R>
  [[gnu::noinline]] void score_chosen(const R& rule, FeatureValues& values) const {
    std::size_t column = 0;
    std::size_t index = 0;
    for (const double value : rule.scores()) {
      if (index < columns_.size() && columns_[index] == column++) values.add(index++, value);
    }
  }

  std::vector<std::string> names_;
  std::size_t first_column_;
  /// By name, unless they stand side by side.
  std::vector<std::size_t> columns_;
};

}  // namespace graft
