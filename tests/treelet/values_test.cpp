// The values of the treelet system's features that its paper lacks.
#include <cmath>

#include "graft/systems/treelet/decoder.hpp"
#include "graft/systems/treelet/train.hpp"
#include "support/catch.hpp"
#include "treelet/toy_corpus.hpp"

namespace graft::testing::values {

double value(const treelet::Model& model, const std::string& input, const std::string& text,
             const std::string& name) {
  const auto decoder = treelet::make_decoder(model, {.ordering = treelet::OrderingOptions::unpruned()});
  for (const Translation& one : decoder.translate(parsed(input), {.size = 100})) {
    if (join_tokens(one.words) == text) return value_of(decoder, one, name);
  }
  FAIL("no translation is " << text);
  return 0;
}

TEST_CASE("cohesion is the share of a source side's occurrences that gave a pair") {
  const ToyPair apart{"a/A/0 b/B/1", "x y", "0-0 1-1"};
  const ToyPair fused{"a/A/0 b/B/1", "z", "0-0 1-0"};
  const auto model = treelet::train(toy_corpus({apart, apart, fused, fused}));
  CHECK(value(model, "b/B/0", "y", "cohesion") == Approx(std::log(2.5 / 4.5)));
  CHECK(value(model, "a/A/0 b/B/1", "z", "cohesion") == Approx(0).margin(1e-6));
}

TEST_CASE("inside scores a child that comes between a head and its particle") {
  const auto inside = [](const std::string& target, const std::string& links, const std::string& text) {
    std::vector<ToyPair> pairs(20, {"cat/N/0 black/J/1", target, links});
    // So that the head is the word most often linked to it.
    pairs.push_back({"cat/N/0", "neko", "0-0"});
    return value(treelet::train(toy_corpus(pairs), {.extraction = {.max_size = 1}}), "cat/N/0 black/J/1",
                 text, "inside");
  };
  CHECK(inside("neko kuro ga", "0-0 1-1 0-2", "neko kuro ga") > 1);
  CHECK(inside("neko ga kuro", "0-0 0-1 1-2", "neko kuro ga") < -1);
  CHECK(inside("neko ga kuro", "0-0 0-1 1-2", "neko ga kuro") == 0);
}

TEST_CASE("classlm is the language model of the words' classes") {
  const auto corpus = toy_corpus(
      {{"a/A/0", "x", "0-0"}, {"a/A/0", "x", "0-0"}, {"a/A/0", "y", "0-0"}, {"a/A/0", "x y", "0-0 0-1"}});
  const auto model = treelet::train(corpus, {}, {.language = {.classes = 1}});
  const std::vector<Tokens> classes{{"0"}, {"0"}, {"0"}, {"0", "0"}};
  const NgramModel expected = estimate_kneser_ney(classes, 5);
  CHECK(value(model, "a/A/0", "x", "classlm") == Approx(expected.score_sentence(classes[0])));
  CHECK(value(model, "a/A/0", "y", "classlm") == Approx(expected.score_sentence(classes[0])));
  CHECK(value(model, "a/A/0", "x y", "classlm") == Approx(expected.score_sentence(classes[3])));
  CHECK(value(treelet::train(corpus, {}, {.language = {.classes = 0}}), "a/A/0", "x", "classlm") == 0);
}

}  // namespace graft::testing::values
