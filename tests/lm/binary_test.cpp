#include <cstring>

#include "graft/lm/kneser_ney.hpp"
#include "graft/model/binary_file.hpp"
#include "naive_model.hpp"
#include "support/catch.hpp"
#include "support/files.hpp"
#include "support/reseal.hpp"

namespace graft::lm_testing {

TEST_CASE("a mapped model has the states and scores of the one that was saved") {
  std::mt19937 random(5);
  const auto corpus = random_corpus(random, 40, 9, 5);
  const NgramModel model = estimate_kneser_ney(corpus, 4);
  const testing::ScratchFolder folder;
  save_binary(model, folder / "lm");
  const auto mapped = open_binary<NgramModel>(folder / "lm");
  CHECK(to_arpa(mapped) == to_arpa(model));
  for (const Words& words : corpus) {
    std::mt19937 same = random;
    const LmScored expected = random_bracketing(same, model, words);
    const LmScored found = random_bracketing(random, mapped, words);
    CHECK(found.state == expected.state);
    CHECK(found.score == expected.score);
  }
  CHECK(NgramModel().score_sentence(corpus[0]) == 0);
}

TEST_CASE("a rounded model scores nearly the same in any bracketing, and is stored and written") {
  std::mt19937 random(7);
  auto corpus = random_corpus(random, 40, 9, 5);
  const NgramModel exact = estimate_kneser_ney(corpus, 4);
  NgramModel rounded = exact;
  rounded.round_scores();
  const testing::ScratchFolder folder;
  save_binary(rounded, folder / "lm");
  const auto mapped = open_binary<NgramModel>(folder / "lm");
  REQUIRE(mapped.is_rounded());
  const NgramModel written = from_arpa(to_arpa(mapped));
  for (int i = 0; i < 40; ++i) corpus.push_back(random_words(random, 9, 6));
  for (const Words& words : corpus) {
    const double score = mapped.score_sentence(words);
    const LmScored phrase = random_bracketing(random, mapped, words);
    CHECK(score == Approx(exact.score_sentence(words)).margin(0.007 * (words.size() + 1)));
    CHECK(phrase.score + mapped.finish(phrase.state) == Approx(score).margin(1e-4));
    CHECK(written.score_sentence(words) == Approx(score).margin(1e-4));
  }
}

TEST_CASE("a corrupt model with a right checksum is refused or scores, and never crashes or hangs") {
  std::mt19937 random(6);
  const auto corpus = random_corpus(random, 6, 6, 3);
  const testing::ScratchFolder folder;
  NgramModel whole = estimate_kneser_ney(corpus, 4);
  if (GENERATE(false, true)) whole.round_scores();
  save_binary(whole, folder / "lm");
  const std::string sound = testing::read_file(folder / "lm");
  int scored = 0;
  int refused = 0;
  for (int trial = 0; trial < 600; ++trial) {
    std::string bytes = sound;
    for (int fault = 0; fault <= trial % 40; ++fault) {
      // Small values make cycles of ids; large ones point outside.
      const auto value = static_cast<std::uint32_t>(random() >> (random() % 2 == 0 ? 26U : 0U));
      std::memcpy(&bytes[random() % (bytes.size() / 4) * 4], &value, sizeof value);
    }
    try {
      const auto model = open_binary<NgramModel>(folder.write("corrupt", testing::resealed(bytes)));
      for (const Words& words : corpus) {
        model.score_sentence(words);
        model.finish(random_bracketing(random, model, words).state);
      }
      ++scored;
      to_arpa(model);
    } catch (const Error&) {
      ++refused;
    }
  }
  CHECK(scored > 100);
  CHECK(refused > 10);
}

}  // namespace graft::lm_testing
