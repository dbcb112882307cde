// Holds rules to the laws of search/rule.hpp and of Forest::add_bundle. A breach throws UsageError.
#pragma once

#include <algorithm>
#include <cstdint>
#include <string>
#include <vector>

#include "graft/core/hash.hpp"
#include "graft/search/forest.hpp"

namespace graft::detail {

/// Such as "the rule 'le X1 de X0'".
template <Rule R>
std::string rule_title(const ForestShape& forest, const R& rule) {
  std::string text;
  for (const Symbol symbol : rule.target()) {
    if (!text.empty()) text += ' ';
    if (symbol.is_word() && symbol.id() < forest.word_count()) {
      text += forest.spell(symbol.id());
    } else {
      (text += symbol.is_word() ? '#' : 'X') += std::to_string(symbol.id());
    }
  }
  return "the rule '" + text + "'";
}

/// The slow, full check, which says what is wrong.
template <Rule R>
[[gnu::noinline]] void explain_rule(const ForestShape& forest, const R& rule, std::size_t arity) {
  const auto fail = [&](const std::string& cause) { throw UsageError(rule_title(forest, rule) + cause); };
  if (rule.arity() != arity) {
    fail(" has arity " + std::to_string(rule.arity()) + ", but the first rule of its bundle has " +
         std::to_string(arity));
  }
  std::vector<bool> seen(arity);
  for (const Symbol symbol : rule.target()) {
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

template <Rule R>
void check_rule(const ForestShape& forest, const R& rule, std::size_t arity) {
  const std::uint32_t word_count = forest.word_count();
  std::uint64_t seen = 0;
  std::size_t variables = 0;
  bool sound = arity < 64 && rule.arity() == arity;
  for (const Symbol symbol : rule.target()) {
    sound &= symbol.id() < (symbol.is_word() ? word_count : arity);
    seen |= (symbol.is_word() ? std::uint64_t{0} : 1) << (symbol.id() % 64);
    variables += symbol.is_word() ? 0 : 1;
  }
  if (!sound || variables != arity || seen + 1 != std::uint64_t{1} << arity)
    explain_rule(forest, rule, arity);
}

/// Tells most bundles apart, by their size and their first and last target sides.
template <Rule R>
std::uint64_t fingerprint(const Forest<R>& forest, BundleId bundle) {
  const auto rules = forest.rules(bundle);
  const std::uint32_t known_words = forest.vocabulary().size();
  std::uint64_t hash = rules.size();
  for (const R* rule : {&rules.front(), &rules.back()}) {
    for (const Symbol symbol : rule->target())
      hash = hash * 0x9E3779B97F4A7C15ULL +
             (symbol.is_word() ? std::min(symbol.id(), known_words) : ~symbol.id());
    hash = mix_bits(hash);
  }
  return hash;
}

}  // namespace graft::detail
