#include "graft/search/constrained.hpp"

#include "graft/io/constraints_format.hpp"
#include "search/toy_features.hpp"

namespace constrained {

using namespace graft;
using namespace graft::testing;
using Words = std::vector<std::string>;

const Vocabulary four_letters = letters(4);
constexpr NbestOptions every{.size = 100000, .distinct = false};

Words random_words(std::mt19937& random, std::size_t count) {
  Words words(count);
  for (std::string& word : words) word = four_letters.spell(random() % 4);
  return words;
}

bool contains(const Words& words, const std::string& phrase) {
  return (' ' + join_tokens(words) + ' ').find(' ' + phrase + ' ') != std::string::npos;
}

TEST_CASE("forced decoding finds just the derivations of its target, at any beam") {
  std::mt19937 random(21);
  const auto decoder = toy_features_decoder({.beam = 1, .threshold = 0, .pop_limit = 1});
  for (int i = 0; i < 200; ++i) {
    const auto forest = small_forest(random, four_letters);
    const auto all = enumerate(forest, forest.root());
    const Words target = i % 3 == 0 ? random_words(random, random() % 5) : all[random() % all.size()].words;
    const auto scores = toy_scores(forest, [&](const Words& words) { return words == target; });
    const auto list = decode_forced(decoder, forest, target, every);
    require_scores(list, scores);
    for (const Translation& translation : list) REQUIRE(spell_steps(forest, translation) == target);
    require_scores(decode_forced(decoder, forest, target),
                   {scores.begin(), scores.begin() + (scores.empty() ? 0 : 1)});
  }
}

TEST_CASE("constraints leave just the derivations that obey them, and at any beam one if there is one") {
  std::mt19937 random(22);
  const auto exact = toy_features_decoder(SearchOptions::unpruned());
  const auto narrow = toy_features_decoder({.beam = 1, .threshold = 0, .pop_limit = 1});
  int met = 0;
  for (int i = 0; i < 400; ++i) {
    const auto forest = small_forest(random, four_letters);
    Constraints constraints;
    for (auto n = random() % 4; n > 0; --n)
      constraints.require.push_back(join_tokens(random_words(random, 1 + random() % 2)));
    for (auto n = random() % 3; n > 0; --n)
      constraints.forbid.push_back(join_tokens(random_words(random, 1 + random() % 3)));
    const auto allowed = [&](const Words& words) {
      const auto occurs = [&](const std::string& phrase) { return contains(words, phrase); };
      return std::ranges::all_of(constraints.require, occurs) &&
             std::ranges::none_of(constraints.forbid, occurs);
    };
    const auto scores = toy_scores(forest, allowed);
    require_scores(decode_constrained(exact, forest, constraints, every).translations, scores);

    const auto [translations, unreachable] = decode_constrained(narrow, forest, constraints, {.size = 3});
    REQUIRE(translations.empty() == scores.empty());
    for (const Translation& translation : translations) {
      REQUIRE((allowed(translation.words) && obeys(translation.words, constraints)));
      REQUIRE(spell_steps(forest, translation) == translation.words);
    }
    std::erase_if(constraints.require, [&](const std::string& phrase) {
      return !toy_scores(forest, [&](const Words& words) { return contains(words, phrase); }).empty();
    });
    REQUIRE(unreachable == constraints.require);
    met += scores.empty() ? 0 : 1;
  }
  CHECK((met > 100 && met < 350));
}

TEST_CASE("forty required words, and a copied word with a space in it") {
  Forest<ToyRule> forest(four_letters);
  Constraints constraints;
  NodeId whole = forest.add_node();
  forest.add_edge(whole, ToyRule{{Symbol::word(forest.word_id("new york"))}});
  for (int i = 0; i < 40; ++i) {
    const std::array tails{std::exchange(whole, forest.add_node())};
    const WordId wanted = forest.word_id(constraints.require.emplace_back(std::to_string(i)));
    forest.add_edge(whole, ToyRule{{Symbol::variable(0), Symbol::word(wanted)}, {-9, 0}}, tails);
    forest.add_edge(whole, ToyRule{{Symbol::variable(0), Symbol::word(0)}}, tails);
  }
  const auto decoder = toy_features_decoder({});
  const std::string target = "new york " + join_tokens(constraints.require);
  constraints.require.emplace_back("york 0");
  CHECK(join_tokens(decode_constrained(decoder, forest, constraints).translations.at(0).words) == target);
  CHECK(decode_forced(decoder, forest, split_tokens(target)).size() == 1);
  CHECK_THROWS_WITH(decode_constrained(decoder, forest, {.forbid = {" "}}), mentions("must have a word"));
}

TEST_CASE("constraints are read a line each, and a bad line is named") {
  const auto read = [](const std::string& text) {
    LineReader reader = LineReader::from_text(text, "c");
    return read_constraints(reader);
  };
  const auto all = read("{\"require\": [\"a b\"], \"forbid\": [\"c\"]}\n\n{}\n");
  REQUIRE(all.size() == 3);
  CHECK((all[0].require == Words{"a b"} && all[0].forbid == Words{"c"} && all[1].require.empty()));
  CHECK_THROWS_WITH(read("{}\n{\"require\":"), mentions("c:2: this is not a JSON object"));
  CHECK_THROWS_WITH(read(R"({"required": []})"), mentions("c:1: there is no constraint 'required'"));
  CHECK_THROWS_WITH(read(R"({"forbid": "a"})"), mentions("must be a list of strings"));
  CHECK_THROWS_WITH(read(R"({"forbid": [""]})"), mentions("has no word"));
}

}  // namespace constrained
