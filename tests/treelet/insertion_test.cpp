#include "graft/systems/template/decoder.hpp"
#include "graft/systems/template/train.hpp"
#include "support/catch.hpp"
#include "treelet/toy_corpus.hpp"

namespace insertion_tests {

using namespace graft;
using namespace graft::testing;
using Texts = std::multiset<std::string>;

/// Of the `cats` + 3 nouns, all but one have an unlinked article before them.
order_template::Model model_with(std::size_t cats) {
  std::vector<ToyPair> pairs(cats, {"cat/N/0", "le chat", "0-1"});
  pairs.push_back({"dog/N/0", "chien", "0-0"});
  pairs.push_back({"owl/N/0", "le hibou", "0-1"});
  pairs.push_back({"rat/N/0", "le rat ci", "0-1"});
  return order_template::train(toy_corpus(pairs), {},
                               {.language = {.order = 3, .classes = 4}, .threads = 1, .surface = false});
}

auto decoder_of(const order_template::Model& model, const order_template::InsertionOptions& options = {}) {
  return order_template::make_decoder(model, {.search = SearchOptions::unpruned(), .insertions = options});
}

Texts all_of(const auto& decoder, std::string_view input) {
  return texts(decoder.translate(parsed(input), {.size = 20}));
}

TEST_CASE("a word gets the unlinked words that others have in its place, the more readily the rarer it is") {
  const auto model = model_with(37);
  const auto decoder = decoder_of(model);
  CHECK(all_of(decoder, "dog/N/0") == Texts{"chien", "le chien"});
  CHECK(all_of(decoder, "dog/V/0") == Texts{"chien"});
  const auto [input, novelty] = GENERATE(std::pair("dog/N/0", 0.8), std::pair("gnu/N/0", 1.0));
  const auto both = decoder.translate(parsed(input), {.size = 5});
  REQUIRE(both.size() == 2);
  for (const Translation& one : both) {
    const bool inserted = one.words[0] == "le";
    CHECK(value_of(decoder, one, "insertions") == (inserted ? 1 : 0));
    CHECK(value_of(decoder, one, "insertion") == Approx(inserted ? std::log(novelty * 38 / 40) : 0));
    CHECK(one.alignment == Links{{0, static_cast<std::uint16_t>(inserted)}});
  }
}

TEST_CASE("only a rare word's pairs lose an insertion") {
  const auto model = model_with(37);
  const auto decoder = decoder_of(model);
  CHECK(all_of(decoder, "owl/N/0") == Texts{"hibou", "le hibou", "le le hibou"});
  for (const Translation& one : decoder.translate(parsed("owl/V/0"), {.size = 5}))
    CHECK(value_of(decoder, one, "trims") == (one.words.size() == 1 ? 1 : 0));
  CHECK(all_of(decoder, "cat/V/0") == Texts{"le chat"});
  // "ci" was seen once, which makes no template.
  CHECK(all_of(decoder, "rat/V/0") == Texts{"le rat ci", "rat ci"});
}

TEST_CASE("insertions need a common place and enough probability, and can be turned off") {
  const auto small = model_with(16);
  CHECK(all_of(decoder_of(small), "dog/N/0") == Texts{"chien"});
  const auto model = model_with(17);
  CHECK(all_of(decoder_of(model, {.min_probability = 0.7F}), "dog/N/0").contains("le chien"));
  CHECK(all_of(decoder_of(model, {.min_probability = 0.75F}), "dog/N/0") == Texts{"chien"});
  CHECK(all_of(decoder_of(model, {.enabled = false}), "owl/N/0") == Texts{"le hibou"});
}

}  // namespace insertion_tests
