#include <cmath>

#include "graft/lm/kneser_ney.hpp"
#include "naive_model.hpp"
#include "support/catch.hpp"

namespace graft::lm_testing {
namespace {

void compare_with_naive(std::mt19937& random, const NaiveModel& naive, const std::vector<Words>& sentences) {
  const NgramModel model = from_arpa(naive.arpa());
  for (const Words& words : sentences) {
    CAPTURE(naive.order, join_tokens(words));
    const auto expected = Approx(naive.score(words)).margin(1e-3);
    REQUIRE(model.score_sentence(words) == expected);
    const LmScored one = random_bracketing(random, model, words);
    const LmScored other = random_bracketing(random, model, words);
    REQUIRE(one.score + model.finish(one.state) == expected);
    REQUIRE(one.state == other.state);
    REQUIRE(one.score == Approx(other.score).margin(1e-3));
  }
}

LmScored phrase_of(const NgramModel& model, std::string_view text) {
  LmScored phrase;
  for (const std::string_view token : split_tokens(text)) {
    const LmScored next = model.word(model.index(token));
    const LmScored joined = model.join(phrase.state, next.state);
    phrase = {joined.state, phrase.score + next.score + joined.score};
  }
  return phrase;
}

}  // namespace

static_assert(sizeof(LmState) == 8 && std::has_unique_object_representations_v<LmState>);

TEST_CASE("every bracketing scores as naive back-off does") {
  std::mt19937 random(1);
  for (std::size_t order = 1; order <= 7; ++order) {
    for (const unsigned pruned_percent : {0, 30, 80}) {
      for (const unsigned letters : {2, 5}) {
        auto sentences = random_corpus(random, 20, 10, letters);
        const NaiveModel naive = random_model(random, sentences, order, pruned_percent);
        for (int i = 0; i < 60; ++i) sentences.push_back(random_words(random, 14, letters + i % 2));
        compare_with_naive(random, naive, sentences);
      }
    }
  }
}

TEST_CASE("left states of dozens of words are scored exactly") {
  std::mt19937 random(2);
  auto sentences = random_corpus(random, 4, 50, 3);
  sentences.emplace_back(45, "a");
  const NaiveModel naive = random_model(random, sentences, 40, 20);
  sentences.insert(sentences.end(), 10, sentences.back());
  compare_with_naive(random, naive, sentences);
}

TEST_CASE("states keep only the words that can matter") {
  const std::vector<Words> corpus{{"a", "b", "c"}, {"d", "b", "e"}};
  const NgramModel model = estimate_kneser_ney(corpus, 5);
  const auto state = [&](std::string_view text) { return phrase_of(model, text).state; };
  CHECK(state("a c c b") == state("a e a d d d c b"));
  CHECK(state("unseen") == state("other unseen words"));
  CHECK(state("unseen") != LmState{});
  CHECK(state("unseen a b") != state("unseen d b"));
  CHECK(state("b c unseen") != state("b e unseen"));
  CHECK(model.word(no_id).state == state("unseen"));
}

TEST_CASE("a rest cost mixes the word's share of generated text with its best probability") {
  // After <s> or b comes a. After a come b (0.75) and </s> (0.25). So 4 words in 8 are a, and 3 are b.
  const NgramModel model = from_arpa(
      "\\data\\\nngram 1=5\nngram 2=4\n\\1-grams:\n-99 <unk>\n0 <s> -99\n-0.30103 </s>\n-0.60206 a -99\n"
      "-0.60206 b -99\n\\2-grams:\n0 <s> a\n0 b a\n-0.124939 a b\n-0.60206 a </s>\n\\end\\\n");
  CHECK(phrase_of(model, "a").score == Approx(0.8 * std::log10(0.5)).margin(1e-3));
  CHECK(phrase_of(model, "b").score == Approx(0.8 * std::log10(0.375) + 0.2 * std::log10(0.75)).margin(1e-3));
}

}  // namespace graft::lm_testing
