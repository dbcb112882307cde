// A small decoder over random forests, and the scores that enumeration gives it.
#pragma once

#include "graft/features/counts.hpp"
#include "graft/features/rule_scores.hpp"
#include "graft/search/decoder.hpp"
#include "search/random_forest.hpp"
#include "support/catch.hpp"

namespace graft::testing {

/// Counts words that are the same as the one before.
struct Neighbours {
  static constexpr std::array names{"same"};
  using State = std::array<WordId, 2>;

  static State score(const ToyRule& rule, std::span<const State> tails, FeatureValues& values) {
    State ends{no_id, no_id};
    for (const Symbol symbol : rule.symbols) {
      const State next = symbol.is_word() ? State{symbol.id(), symbol.id()} : tails[symbol.id()];
      if (next[0] == no_id) continue;
      values.add(0, ends[1] == next[0] ? 1 : 0);
      ends = {ends[0] == no_id ? next[0] : ends[0], next[1]};
    }
    return ends;
  }
};

inline const NamedWeights toy_weights{{"p", 1}, {"q", -0.3}, {"words", 0.4}, {"same", -0.7}};

template <class... Extra>
auto toy_features_decoder(const SearchOptions& options, Extra... extra) {
  return Decoder(GivenForest{}, FeatureSet(RuleScores({"p", "q"}), WordCount{}, Neighbours{}, extra...),
                 toy_weights, options);
}

inline Forest<ToyRule> small_forest(std::mt19937& random, const Vocabulary& words) {
  while (true) {
    auto forest = random_forest(random, words, 2 + random() % 3);
    if (const double count = count_derivations(forest); count >= 5 && count <= 200) return forest;
  }
}

/// Of the derivations whose words are allowed, best first.
template <class Allowed>
std::vector<double> toy_scores(const Forest<ToyRule>& forest, const Allowed& allowed) {
  std::vector<double> scores;
  for (const auto& [words, columns] : enumerate(forest, forest.root())) {
    if (!allowed(words)) continue;
    scores.push_back(columns[0] - 0.3 * columns[1] + 0.4 * static_cast<double>(words.size()));
    for (std::size_t i = 1; i < words.size(); ++i) scores.back() -= words[i] == words[i - 1] ? 0.7 : 0;
  }
  std::ranges::sort(scores, std::greater());
  return scores;
}

inline void require_scores(const std::vector<Translation>& list, const std::vector<double>& scores) {
  REQUIRE(list.size() == scores.size());
  for (std::size_t i = 0; i < list.size(); ++i) REQUIRE(list[i].score == Approx(scores[i]).margin(1e-6));
}

/// The words that a translation's steps give in this forest.
inline std::vector<std::string> spell_steps(const Forest<ToyRule>& forest, const Translation& translation,
                                            std::uint32_t index = 0) {
  std::vector<std::string> words;
  const Step& step = translation.steps.at(index);
  for (const Symbol symbol : forest.rule(step.rule).symbols) {
    if (symbol.is_word()) words.emplace_back(forest.spell(symbol.id()));
    for (std::uint32_t tail = 0; symbol.is_variable() && tail < translation.steps.size(); ++tail) {
      const Step& below = translation.steps[tail];
      if (below.parent != index || below.tail != symbol.id()) continue;
      REQUIRE(forest.edge(below.edge).head == forest.tails(step.edge)[symbol.id()]);
      std::ranges::copy(spell_steps(forest, translation, tail), std::back_inserter(words));
    }
  }
  return words;
}

}  // namespace graft::testing
