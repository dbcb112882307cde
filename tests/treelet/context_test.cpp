#include "graft/learn/context_lexicon_trainer.hpp"
#include "graft/lm/word_classes.hpp"
#include "support/catch.hpp"
#include "treelet/toy_corpus.hpp"

using namespace graft;
using namespace graft::testing;

TEST_CASE("a context lexicon chooses a word's translation by its neighbour") {
  // The second trainer expects a huge corpus, and so learns from a sample of these frequent words.
  const bool samples = GENERATE(false, true);
  ContextLexiconTrainer trainer(samples ? 20'000'000 : 0);
  Vocabulary french;
  for (int i = 0; i < (samples ? 3000 : 50); ++i) {
    trainer.add(word_contexts(Tokens{"the", "cat"}), french.add_all(Tokens{"le", "chat"}),
                parse_links("0-0 1-1"));
    trainer.add(word_contexts(Tokens{"the", "cow"}), french.add_all(Tokens{"la", "vache"}),
                parse_links("0-0 1-1"));
  }
  const ContextLexicon lexicon = trainer.train();
  ContextLexicon::Sentence sentence(lexicon, word_contexts(Tokens{"the", "cow", "moos"}));
  CHECK(sentence.log_odds(0, french.find("la")) > 1);
  CHECK(sentence.log_odds(0, french.find("le")) < -1);
  CHECK(sentence.log_odds(2, french.find("le")) == 0);
}

TEST_CASE("words that keep the same company share a class") {
  std::mt19937 random(5);
  RaggedArray<WordId> text;
  for (int i = 0; i < 200; ++i) {
    text.push_back(
        std::vector<WordId>{WordId(random() % 3), WordId(3 + random() % 3), WordId(6 + random() % 3)});
  }
  const auto classes = cluster_words(text, 9, 3);
  for (std::size_t a = 0; a < 9; ++a) {
    for (std::size_t b = 0; b < 9; ++b) REQUIRE((classes[a] == classes[b]) == (a / 3 == b / 3));
  }
}
