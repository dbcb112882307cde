#include "graft/extract/lexical_table.hpp"

#include "align/toy_bitext.hpp"
#include "graft/io/links.hpp"
#include "graft/model/binary_file.hpp"
#include "support/catch.hpp"
#include "support/files.hpp"

namespace lexical_table_test {
using namespace graft;

TEST_CASE("one round of Model 1 gives the counts worked out on paper") {
  const Bitext bitext = testing::toy_bitext({{"a b", "x y"}, {"a", "x"}, {"", "y"}, {"b", ""}});
  const LexicalTable table = train_model1(bitext.source, bitext.target, {.iterations = 1}, 1);
  // a has 1/3 + 1/2 of x, and 1/3 of y.
  CHECK(table.probability(0, 0) == Approx(5.0 / 7));
  CHECK(table.probability(LexicalTable::null_word, 1) == Approx(2.0 / 7));
  CHECK(table.probability(1, 1) == Approx(0.5));
  CHECK(table.probability(no_id, no_id) == LexicalTable::floor);
  CHECK(table.model1_score(bitext.source[0], bitext.target[1]) == Approx(std::log((10.0 / 7 + 0.5) / 3)));
  CHECK(table.model1_score({}, bitext.target[2]) == Approx(std::log(2.0 / 7)));
}

TEST_CASE("Model 1 finds the translations, the same at any thread count, and can be stored") {
  const Bitext bitext =
      testing::toy_bitext({{"the house", "das haus"}, {"the book", "das buch"}, {"a book", "ein buch"}});
  const testing::ScratchFolder folder;
  save_binary(train_model1(bitext.source, bitext.target, {.iterations = 20}, 1), folder / "one");
  save_binary(train_model1(bitext.source, bitext.target, {.iterations = 20}, 3), folder / "three");
  CHECK(testing::read_file(folder / "one") == testing::read_file(folder / "three"));
  const auto table = open_binary<LexicalTable>(folder / "one");
  for (WordId word = 0; word < 4; ++word) CHECK(table.probability(word, word) > 0.9);
  CHECK_THROWS_AS(train_model1(bitext.source, {}), UsageError);
}

TEST_CASE("relative frequencies and lexical weights follow the links in both directions") {
  const Bitext bitext = testing::toy_bitext({{"a b", "x y z"}, {"a b", "x"}, {"a", "z"}});
  const std::vector<Links> links{parse_links("0-0 1-1"), parse_links("0-0 1-0"), {}};
  const auto forward = relative_frequencies(bitext, links, Direction::source_to_target);
  CHECK(forward.probability(0, 0) == Approx(2.0 / 3));
  CHECK(forward.probability(LexicalTable::null_word, 2) == 1);
  CHECK(forward.lexical_weight(bitext.source[1], bitext.target[1], links[1], Direction::source_to_target) ==
        Approx(std::log((2.0 / 3 + 0.5) / 2)));
  CHECK(forward.lexical_weight(bitext.source[0], bitext.target[0], links[0], Direction::source_to_target) ==
        Approx(std::log(2.0 / 3 * 0.5)));
  const auto reverse = relative_frequencies(bitext, links, Direction::target_to_source);
  CHECK(reverse.lexical_weight(bitext.target[1], bitext.source[1], links[1], Direction::target_to_source) ==
        Approx(std::log(2.0 / 3 / 3)));
  const std::vector<Links> outside{{}, {}, parse_links("1-0")};
  CHECK_THROWS_WITH(relative_frequencies(bitext, outside, Direction::source_to_target), mentions("pair 3"));
}

}  // namespace lexical_table_test
