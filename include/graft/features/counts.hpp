// Features that count: target words, and rules.
#pragma once

#include <algorithm>
#include <array>

#include "graft/search/feature.hpp"

namespace graft {

/// The number of target words.
struct WordCount {
  static constexpr std::array names{"words"};
  template <Rule R>
  void score(const R& rule, FeatureValues& values) const {
    values.add(0, static_cast<double>(std::ranges::count_if(rule.target(), &Symbol::is_word)));
  }
};

/// The number of rules.
struct RuleCount {
  static constexpr std::array names{"rules"};
  template <Rule R>
  void score(const R& /*rule*/, FeatureValues& values) const {
    values.add(0, 1);
  }
};

}  // namespace graft
