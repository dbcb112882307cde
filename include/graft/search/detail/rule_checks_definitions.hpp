// The longer functions of search/detail/rule_checks.hpp.
#pragma once

#include "graft/search/detail/rule_checks.hpp"

namespace graft::detail {

GRAFT_DEFINITION std::string rule_title(const ForestShape& forest, std::span<const Symbol> target) {
  std::string text;
  for (const Symbol symbol : target) {
    if (!text.empty()) text += ' ';
    if (symbol.is_word() && symbol.id() < forest.word_count()) {
      text += forest.spell(symbol.id());
    } else {
      (text += symbol.is_word() ? '#' : 'X') += std::to_string(symbol.id());
    }
  }
  return "the rule '" + text + "'";
}

GRAFT_DEFINITION void throw_reused_key(const ForestShape& forest, std::uint32_t key,
                                       std::span<const Symbol> target) {
  throw UsageError("the bundle key " + std::to_string(key) +
                   " names different rules: it was used before, but not for the bundle of " +
                   rule_title(forest, target));
}

GRAFT_DEFINITION void throw_changed_score(const ForestShape& forest, std::span<const Symbol> target,
                                          double in_search, double afresh) {
  throw UsageError(
      rule_title(forest, target) + " scored " + std::to_string(in_search) + " in the search, but " +
      std::to_string(afresh) +
      " now. Either its bundle's key was used for other rules, or a feature depends on more than "
      "its arguments; one that reads the sentence must have a begin() or take a Place");
}

GRAFT_DEFINITION void explain_rule(const ForestShape& forest, std::span<const Symbol> target,
                                   std::size_t own_arity, std::size_t arity) {
  const auto fail = [&](const std::string& cause) { throw UsageError(rule_title(forest, target) + cause); };
  if (own_arity != arity) {
    fail(" has arity " + std::to_string(own_arity) + ", but the first rule of its bundle has " +
         std::to_string(arity));
  }
  std::vector<bool> seen(arity);
  for (const Symbol symbol : target) {
    const std::string id = std::to_string(symbol.id());
    if (symbol.is_word()) {
      if (symbol.id() >= forest.word_count()) {
        fail(" has the word id " + id + ", outside its forest's vocabulary of " +
             std::to_string(forest.word_count()) + " words");
      }
      continue;
    }
    if (symbol.id() >= arity) fail(" has the variable " + id + ", past its arity");
    if (seen[symbol.id()]) fail(" has the variable " + id + " twice");
    seen[symbol.id()] = true;
  }
  if (const auto missing = std::find(seen.begin(), seen.end(), false); missing != seen.end())
    fail(" lacks the variable " + std::to_string(missing - seen.begin()));
}

}  // namespace graft::detail
