// Features that count: target words, rules, and kinds of rule.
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
    int words = 0;
    for (const Symbol symbol : rule.target()) words += symbol.is_word() ? 1 : 0;
    values.add(0, words);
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

/// The numbers of rules that have words and one variable, that have words and more variables, and that change
/// the order of their variables.
struct RuleShape {
  static constexpr std::array names{"onegap", "twogaps", "swaps"};
  template <Rule R>
  void score(const R& rule, FeatureValues& values) const {
    std::size_t variables = 0;
    bool has_words = false;
    bool swaps = false;
    for (const Symbol symbol : rule.target()) {
      has_words |= symbol.is_word();
      if (symbol.is_variable()) swaps |= symbol.id() != variables++;
    }
    if (has_words && variables > 0) values.add(variables == 1 ? 0 : 1, 1);
    if (swaps) values.add(2, 1);
  }
};

}  // namespace graft
