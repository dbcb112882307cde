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
  explicit RuleScores(std::vector<std::string> names) : names_(std::move(names)) {}
  const std::vector<std::string>& names() const { return names_; }

  template <ScoredRule R>
  void score(const R& rule, FeatureValues& values) const {
    std::size_t column = 0;
    for (const double value : rule.scores()) {
      if (column == names_.size()) break;
      values.add(column++, value);
    }
  }

 private:
  std::vector<std::string> names_;
};

}  // namespace graft
