// The inner loops alone: language-model queries, cube pops and k-best. The data is seeded and synthetic.
#include <benchmark/benchmark.h>

#include <cmath>
#include <random>

#include "graft/features/language_model.hpp"
#include "graft/features/rule_scores.hpp"
#include "graft/features/rule_table.hpp"
#include "graft/lm/kneser_ney.hpp"
#include "graft/search/nbest.hpp"

namespace {

using namespace graft;

/// Text with Zipf's word frequencies, in which each word has favourite successors, and its 5-gram model.
struct Language {
  static constexpr std::uint32_t word_count = 10'000;

  Language() {
    for (WordId word = 0; word < word_count; ++word) words.add(std::to_string(word));
    RaggedArray<WordId> text;
    for (int i = 0; i < 40'000; ++i) text.push_back(phrase(12));
    model = estimate_kneser_ney(words, text, 5);
  }

  WordId zipf(std::uint32_t count) {
    return static_cast<WordId>(std::pow(count, static_cast<double>(random()) / 0x1p32)) - 1;
  }
  std::vector<WordId> phrase(std::size_t length) {
    std::vector<WordId> ids;
    ids.reserve(length);
    while (ids.size() < length) {
      const bool follows = !ids.empty() && random() % 3 > 0;
      ids.push_back(follows ? mix_bits(pack_pair(ids.back(), zipf(8))) % 1000 : zipf(word_count));
    }
    return ids;
  }

  std::mt19937 random{1};
  Vocabulary words;
  NgramModel model;
};

/// Each benchmark draws the same phrases, whichever ran before it.
Language& language() {
  static Language instance;
  instance.random.seed(2);
  return instance;
}

/// A binary tree over 16 words, with 20 rules at each node.
Forest<TableRule> make_forest(Language& text) {
  constexpr NodeId leaves = 16;
  Forest<TableRule> forest(text.words);
  for (NodeId node = 0; node < 2 * leaves - 1; ++node) {
    std::vector<NodeId> tails;
    if (node >= leaves) tails = {2 * (node - leaves), 2 * (node - leaves) + 1};
    std::vector<TableRule> rules;
    for (int rank = 1; rank <= 20; ++rank) {
      std::vector<Symbol> target;
      for (const WordId word : text.phrase(text.random() % 2 + (tails.empty() ? 1 : 0)))
        target.push_back(Symbol::word(word));
      for (std::uint32_t i = 0; i < tails.size(); ++i) target.push_back(Symbol::variable(i));
      std::shuffle(target.begin(), target.end(), text.random);
      const std::array scores{-std::log10(static_cast<float>(rank))};
      rules.emplace_back(forest.arena(), RuleParts{target, scores});
    }
    forest.add_edge(forest.add_node(), forest.add_bundle(rules), tails);
  }
  return forest;
}

auto make_search(const Language& text) {
  FeatureSet features(RuleScores({"p"}), LanguageModel(text.model, text.words));
  features.set_weights(Eigen::Vector3d(1, 1, 0));
  return BeamSearch<TableRule, decltype(features)>(features);
}

void lm_sentence_words(benchmark::State& state) {
  Language& text = language();
  std::vector<std::string_view> words;
  for (const WordId word : text.phrase(100'000)) words.push_back(text.words.spell(word));
  while (state.KeepRunningBatch(std::ssize(words)))
    benchmark::DoNotOptimize(text.model.score_sentence(words));
}
BENCHMARK(lm_sentence_words);

void lm_joins(benchmark::State& state) {
  Language& text = language();
  std::vector<LmState> phrases(100'000);
  for (LmState& phrase : phrases) {
    for (const WordId word : text.phrase(1 + text.random() % 5)) {
      phrase = text.model.join(phrase, text.model.word(text.model.index(text.words.spell(word))).state).state;
    }
  }
  while (state.KeepRunningBatch(std::ssize(phrases) - 1)) {
    for (std::size_t i = 1; i < phrases.size(); ++i)
      benchmark::DoNotOptimize(text.model.join(phrases[i - 1], phrases[i]));
  }
}
BENCHMARK(lm_joins);

void cube_pops(benchmark::State& state) {
  Language& text = language();
  std::vector<Forest<TableRule>> forests;
  forests.reserve(32);
  while (forests.size() < 32) forests.push_back(make_forest(text));
  auto search = make_search(text);
  const SearchOptions options{.beam = static_cast<std::size_t>(state.range(0))};
  std::int64_t pops = 0;
  for (std::size_t turn = 0; state.KeepRunning(); ++turn) {
    const SearchGraph& graph = search.run(forests[turn % forests.size()], options);
    pops +=
        static_cast<std::int64_t>(graph.arc_count()) - std::ranges::distance(graph.incoming(graph.goal()));
  }
  state.SetItemsProcessed(pops);
}
BENCHMARK(cube_pops)->ArgName("beam")->Arg(10)->Arg(100)->Arg(1000)->Unit(benchmark::kMicrosecond);

void thousand_best(benchmark::State& state) {
  Language& text = language();
  const auto forest = make_forest(text);
  auto search = make_search(text);
  search.run(forest, {});
  const NbestOptions options{.size = 1000, .distinct = state.range(0) != 0, .details = false};
  std::int64_t translations = 0;
  while (state.KeepRunning()) translations += std::ssize(read_nbest(search, forest, options));
  state.SetItemsProcessed(translations);
}
BENCHMARK(thousand_best)->ArgName("distinct")->Arg(0)->Arg(1)->Unit(benchmark::kMicrosecond);

}  // namespace

BENCHMARK_MAIN();
