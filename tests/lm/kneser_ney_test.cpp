#include "graft/lm/kneser_ney.hpp"

#include <cmath>

#include "naive_model.hpp"
#include "support/catch.hpp"

namespace graft::lm_testing {

TEST_CASE("Kneser-Ney on two sentences gives the figures worked out by formula") {
  std::string warnings;
  const NgramModel model =
      estimate_kneser_ney(std::vector<Words>{{"a", "b"}, {"a"}}, 2, reporter_into(warnings));
  CHECK_THAT(warnings, mentions("discounts of order 1, 2; using 0.5, 1 and 1.5"));
  // a and b follow one word each, </s> two. These discounts leave half of every context to the order below.
  const double unknown = 0.5 / 4;
  const double letter = 0.5 / 4 + unknown;
  const double end = 1.0 / 4 + unknown;
  CHECK(model.score_sentence(Words{"a", "b"}) ==
        Approx(std::log10((0.5 + letter / 2) * (0.25 + letter / 2) * (0.5 + end / 2))));
  CHECK(model.score_sentence(Words{"z"}) == Approx(std::log10(unknown / 2 * end)));
}

TEST_CASE("discounts follow Chen and Goodman's formula, or are given up") {
  const auto discounts = detail::estimate_discounts(std::vector<std::uint32_t>{1, 1, 1, 1, 2, 2, 3, 4, 9});
  CHECK(discounts == detail::Discounts{0, 0.5, 1.25, 1});
  CHECK_FALSE(detail::estimate_discounts(std::vector<std::uint32_t>{1, 1, 3, 4}));
  CHECK_FALSE(detail::estimate_discounts(std::vector<std::uint32_t>{1, 2, 3, 3, 3, 3}));
}

TEST_CASE("after any history, Kneser-Ney probabilities sum to 1") {
  std::mt19937 random(4);
  const auto corpus = random_corpus(random, 150, 9, 6);
  Vocabulary vocabulary;
  RaggedArray<WordId> sentences;
  for (const auto& words : corpus) sentences.push_back(vocabulary.add_all(words));
  const std::size_t prune_from = GENERATE(3, 99);
  const std::size_t least_count = GENERATE(2, 4);
  for (const std::size_t order : {1, 2, 3, 5, 7, 30}) {
    const NgramModel model = estimate_kneser_ney(vocabulary, sentences, order, {}, prune_from, least_count);
    CHECK(model.order() == order);
    CHECK((model.slot_count() < estimate_kneser_ney(corpus, order).slot_count()) == (order >= prune_from));
    for (int trial = 0; trial < 20; ++trial) {
      // The unknown word closes the left state, so that joins give probabilities and not rest costs.
      Words history = random_words(random, 6, 6);
      history.insert(history.begin(), "z");
      const LmState state = random_bracketing(random, model, history).state;
      double sum = 0;
      for (WordId id = 0; id < model.vocabulary().size(); ++id) {
        const LmScored next = model.word(id);
        sum += std::pow(10, next.score + model.join(state, next.state).score);
      }
      CHECK(sum == Approx(1).margin(1e-5));
    }
  }
}

TEST_CASE("pruning keeps an n-gram that has the least count, and no rarer one") {
  Vocabulary vocabulary;
  RaggedArray<WordId> sentences;
  for (const char* text : {"a b", "a b", "a b", "a c", "a c", "d b", "e c"})
    sentences.push_back(vocabulary.add_all(split_tokens(text)));
  const auto gain_after_a = [&](std::size_t least_count, const char* word) {
    const NgramModel model = estimate_kneser_ney(vocabulary, sentences, 2, {}, 2, least_count);
    const auto after_a = [&](const char* next) {
      return model.score_sentence(Words{"a", next}) - model.score_sentence(Words{"z", next});
    };
    return after_a(word) - after_a("e");
  };
  CHECK(gain_after_a(2, "c") > 0.1);
  CHECK(gain_after_a(3, "c") == Approx(0).margin(1e-5));
  CHECK(gain_after_a(3, "b") > 0.1);
}

TEST_CASE("estimation counts literal markers as <unk>, and leaves out words that do not occur") {
  const NgramModel markers = estimate_kneser_ney(std::vector<Words>{{"a", "<s>", "</s>", "b"}}, 3);
  Vocabulary vocabulary;
  vocabulary.add("unused");
  RaggedArray<WordId> sentences;
  sentences.push_back(vocabulary.add_all(Words{"a", "<unk>", "<unk>", "b"}));
  CHECK(to_arpa(estimate_kneser_ney(vocabulary, sentences, 3)) == to_arpa(markers));
}

TEST_CASE("estimation and writing refuse what makes no sense") {
  CHECK_THROWS_AS(estimate_kneser_ney(std::vector<Words>{{"a"}}, 0), UsageError);
  CHECK_THROWS_WITH(estimate_kneser_ney(std::vector<Words>{}, 3), mentions("no sentences"));
  CHECK_THROWS_WITH(to_arpa(estimate_kneser_ney(std::vector<Words>{{"26 000"}}, 2)), mentions("'26 000'"));
}

}  // namespace graft::lm_testing
