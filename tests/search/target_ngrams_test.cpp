// The helper for features over target n-grams, against scoring the finished translation.
#include "graft/features/target_ngrams.hpp"

#include "graft/core/tokens.hpp"
#include "search/toy_features.hpp"

namespace target_ngram_tests {

using namespace graft;
using namespace graft::testing;

float arbitrary_score(TargetNgram ngram) {
  return static_cast<float>(hash_bytes(ngram.data(), ngram.size_bytes()) % 1000) / 500;
}

struct InBatches {
  std::vector<std::size_t>* sizes;
  void score_batch(std::span<const TargetNgram> ngrams, std::span<float> results) const {
    sizes->push_back(ngrams.size());
    std::ranges::transform(ngrams, results.begin(), arbitrary_score);
  }
};

/// About half the words have links, and some have several.
Forest<ToyRule> linked_forest(std::mt19937& random, const Vocabulary& words) {
  const Forest<ToyRule> plain = small_forest(random, words);
  Forest<ToyRule> forest(words);
  forest.set_sentence(SourceSentence(std::vector<std::string>(9, "x")));
  for (NodeId node = 0; node < plain.node_count(); ++node) forest.add_node(plain.stage(node));
  for (EdgeId edge = 0; edge < plain.edge_count(); ++edge) {
    const auto given = plain.rules(plain.edge(edge).bundle);
    std::vector<ToyRule> rules(given.begin(), given.end());
    for (ToyRule& rule : rules) {
      for (std::size_t link = 0; link < 3 * rule.symbols.size(); ++link) {
        if (rule.symbols[link / 3].is_word() && random() % 4 == 0)
          rule.word_links.push_back(
              {static_cast<std::uint16_t>(link % 3), static_cast<std::uint16_t>(link / 3)});
      }
    }
    const auto first = static_cast<std::uint32_t>(random() % 7);
    const std::array positions{first + 2, first, first + 1};
    forest.add_edge(plain.edge(edge).head, forest.add_bundle(rules), plain.tails(edge), {positions});
  }
  return forest;
}

/// It follows the contract word by word, and shares no code with the feature.
std::vector<NgramWord> placed_words(const Translation& translation, const Vocabulary& words) {
  std::vector<std::vector<std::uint32_t>> sources(translation.words.size());
  for (const Link link : translation.alignment) sources[link.target].push_back(link.source);
  std::vector<NgramWord> placed;
  for (std::size_t i = 0; i < sources.size(); ++i) {
    placed.push_back({words.find(translation.words[i]), no_id});
    for (std::size_t distance = sources.size(); distance-- > 0;) {
      for (const std::size_t at : {i - distance, i + distance}) {
        if (at < sources.size() && !sources[at].empty())
          placed.back().source = sources[at][(sources[at].size() - 1) / 2];
      }
    }
  }
  return placed;
}

template <std::size_t Order>
void check_against_whole_translations(const auto& wrap, const auto& function) {
  const Vocabulary words = letters(3);
  std::mt19937 random(Order);
  auto decoder =
      toy_features_decoder(SearchOptions::unpruned(), wrap(target_ngrams<Order>("ngrams", function)));
  decoder.set_named_weights({{"ngrams", 0.8}});
  for (int trial = 0; trial < 15; ++trial) {
    const auto forest = linked_forest(random, words);
    const auto list = decoder.decode(forest, {.size = 1000, .distinct = false});
    REQUIRE(list.size() == enumerate(forest, forest.root()).size());
    for (const Translation& translation : list) {
      std::vector<NgramWord> all = placed_words(translation, words);
      std::vector<WordId> ids;
      std::ranges::transform(all, std::back_inserter(ids), &NgramWord::word);
      REQUIRE(ngram_words(ids, translation.alignment) == all);
      all.insert(all.begin(), Order - 1, {NgramWord::sentence_start, no_id});
      all.push_back({NgramWord::sentence_end, no_id});
      double sum = 0;
      for (std::size_t i = 0; i + Order <= all.size(); ++i)
        sum += arbitrary_score(std::span(all).subspan(i, Order));
      REQUIRE(translation.features[translation.features.size() - 1] == Approx(sum).margin(1e-4));
      REQUIRE(translation.features.dot(decoder.weights()) == Approx(translation.score).margin(1e-4));
    }
  }
}

TEST_CASE("a feature over target n-grams gives what scoring the finished translation does") {
  check_against_whole_translations<1>(std::identity(), &arbitrary_score);
  check_against_whole_translations<2>(std::identity(), &arbitrary_score);
  check_against_whole_translations<4>(std::identity(), &arbitrary_score);
  std::vector<std::size_t> sizes;
  const auto later = [](auto feature) { return SecondPass(std::move(feature), SearchOptions::unpruned()); };
  check_against_whole_translations<3>(later, InBatches{&sizes});
  CHECK(std::ranges::max(sizes) > 16);
}

struct NotesBatchSizes {
  static constexpr std::array names{"noted"};
  using State = WordId;

  std::vector<std::size_t>* scored;
  std::vector<std::size_t>* estimated;
  std::vector<std::size_t>* finished;

  void score_batch(std::span<BatchItem<ToyRule, State>> batch) const {
    scored->push_back(batch.size());
    for (auto& item : batch) item.state = item.tails.empty() ? item.rule.symbols[0].id() : item.tails[0];
  }
  void estimate_batch(std::span<StateItem<State>> batch) const { estimated->push_back(batch.size()); }
  void finish_batch(std::span<StateItem<State>> batch) const {
    finished->push_back(batch.size());
    for (auto& item : batch) item.values.add(0, item.state);
  }
};

TEST_CASE("stages that do not need each other share their batches, and each keeps its own beam") {
  const Vocabulary words = letters(3);
  Forest<ToyRule> forest(words);
  ToyRule whole;
  std::vector<NodeId> leaves;
  for (std::uint32_t leaf = 0; leaf < 10; ++leaf) {
    std::vector<ToyRule> rules;
    rules.reserve(3);
    for (WordId word = 0; word < 3; ++word)
      rules.push_back({{Symbol::word(word)}, {word == leaf % 3 ? 0.0 : -5.0 - leaf, 0}});
    leaves.push_back(forest.add_node());
    forest.add_edge(leaves.back(), forest.add_bundle(rules));
    whole.symbols.push_back(Symbol::variable(leaf));
  }
  std::swap(leaves[0], leaves[2]);
  forest.add_edge(forest.add_node(), whole, leaves);
  std::vector<std::size_t> scored;
  std::vector<std::size_t> estimated;
  std::vector<std::size_t> finished;
  const auto decoder = toy_features_decoder({.beam = 1}, NotesBatchSizes{&scored, &estimated, &finished});
  const auto list = decoder.decode(forest, {.size = 5});
  REQUIRE(list.size() == 1);
  CHECK(join_tokens(list[0].words) == "c b a a b c a b c a");
  CHECK(list[0].features[list[0].features.size() - 1] == 2);
  // The leaves are scored together, then the root, and then the translation's eleven rules for their values.
  CHECK(scored == std::vector<std::size_t>{30, 1, 11});
  CHECK(estimated == std::vector<std::size_t>{30});
  CHECK(finished == std::vector<std::size_t>{1, 1});
}

}  // namespace target_ngram_tests
