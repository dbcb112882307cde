// Learning to spell words in another script, and the feature that scores the result.
#include <random>

#include "align/linked_text.hpp"
#include "graft/features/rule_table.hpp"
#include "graft/features/script.hpp"
#include "graft/model/training.hpp"
#include "graft/search/decoder.hpp"
#include "support/catch.hpp"

namespace graft::transliteration_tests {

using Syllables = std::vector<std::array<std::string, 2>>;

const Syllables kana{{"カ", "ka"}, {"キ", "ki"}, {"シ", "shi"}, {"タ", "ta"},  {"ツ", "tsu"},
                     {"ノ", "no"}, {"マ", "ma"}, {"ロ", "ro"},  {"ヨー", "yo"}};
const Syllables cyrillic{{"ба", "ba"}, {"ви", "vi"}, {"жу", "zhu"},  {"ко", "ko"},
                         {"ль", "l"},  {"не", "ne"}, {"ща", "shcha"}};
const Syllables one_script{{"ca", "ka"}, {"ki", "ci"}, {"to", "ta"}, {"na", "no"}, {"mi", "mi"}};

/// A third of the pairs are translations, whose two words have nothing to do with each other.
LinkedText names_of(const Syllables& syllables, bool reversed = false) {
  std::mt19937 random(1);
  LinkedText text;
  for (int pair = 0; pair < 150; ++pair) {
    std::array<std::string, 2> words;
    for (int length = 0; length < 3; ++length) {
      const auto& syllable = syllables[random() % syllables.size()];
      words[0] += syllable[0];
      words[1] += pair % 3 > 0 ? syllable[1] : std::string{"bcdfgprw"[random() % 8], "aeiou"[random() % 5]};
    }
    text.add(words[reversed ? 1 : 0], words[reversed ? 0 : 1]);
  }
  return text;
}

std::string best_spelling(const LinkedText& text, const std::string& word) {
  const auto spellings = train_transliterator(text.bitext, text.links).spell(word);
  return spellings.empty() ? "" : spellings[0].text;
}

TEST_CASE("a new word is transliterated between two scripts, in either direction") {
  CHECK(best_spelling(names_of(kana), "ツノヨーシカ") == "tsunoyoshika");
  CHECK(best_spelling(names_of(kana, true), "tsunoyoshika") == "ツノヨーシカ");
  CHECK(best_spelling(names_of(cyrillic), "щальжуневи") == "shchalzhunevi");
  CHECK(best_spelling(names_of(cyrillic, true), "shchalzhunevi") == "щальжуневи");
}

TEST_CASE("a name that a segmenter has cut up teaches its spelling too") {
  std::mt19937 random(1);
  LinkedText text;
  for (int pair = 0; pair < 100; ++pair) {
    const auto& first = kana[random() % kana.size()];
    const auto& second = kana[random() % kana.size()];
    text.add(join_tokens(Tokens{first[0], second[0]}), first[1] + second[1], "0-0 1-0");
  }
  CHECK(best_spelling(text, "シマノ") == "shimano");
}

TEST_CASE("nothing is transliterated within one script, or without evidence") {
  const LinkedText same = names_of(one_script);
  CHECK(train_transliterator(same.bitext, same.links).empty());
  LinkedText few;
  few.add("カキ", "kaki");
  CHECK(train_transliterator(few.bitext, few.links).empty());
  CHECK(train_transliterator(Bitext(), std::vector<Links>()).spell("カキ").empty());

  const LinkedText text = names_of(kana, true);
  const Transliterator model = train_transliterator(text.bitext, text.links);
  for (const std::string& word :
       Tokens{"", "kaki_ma", "kaki2", "kakiq", "カキ", "ka\xFF", std::string(500, 'a')})
    CHECK(model.spell(word).empty());
}

/// The input is one word, which has only its stand-ins.
struct StandIns {
  using Rule = TableRule;
  const SurfaceModel* model;
  const Vocabulary* words;

  Forest<Rule> forest(const Tokens& input) const {
    Forest<Rule> built(*words);
    const NodeId node = built.add_node();
    for (const Tokens& target : model->stand_ins(input.at(0), false)) {
      built.add_edge(node, Rule(built.arena(), {built.symbols(target), {}, links_from_one(target.size())}),
                     {}, {std::array{0U}});
    }
    return built;
  }
};

TEST_CASE("a transliteration beats a copy, unless the corpus copies that word") {
  LinkedText text = names_of(kana);
  for (int i = 0; i < 6; ++i) text.add("マロ カキ", "maro カキ", "0-0 1-1");
  text.add("タタ", "wrong");
  const SurfaceModel model = train_surface_model(text.bitext, text.links);
  const Vocabulary& words = text.bitext.target_words;
  const Decoder decoder(StandIns{&model, &words}, FeatureSet(ScriptFeature::of(model, words)),
                        ScriptFeature::with_defaults(model, {}));
  const auto all = decoder.translate(Tokens{"ノツノツ"}, {.size = 20});
  CHECK(all.front().words == Tokens{"notsunotsu"});
  CHECK(all.front().features[0] == 0);
  CHECK(all.front().features[1] == 1);
  CHECK(all.front().features[2] == Approx(model.transliterations("ノツノツ").at(0).log_probability));
  const auto copy = std::ranges::find(all, Tokens{"ノツノツ"}, &Translation::words);
  REQUIRE(copy != all.end());
  CHECK(copy->features[0] < -4);
  CHECK(copy->features[1] == 0);
  const Translation copied = decoder.translate(Tokens{"カキ"}).at(0);
  CHECK(copied.words == Tokens{"カキ"});
  CHECK(copied.features[0] > -0.2);

  // One wrong link may have spoilt the rules of a rare word, but not those of a common one.
  CHECK(model.stand_ins("タタ", true).at(0) == Tokens{"tata"});
  CHECK(model.stand_ins("マロ", true).empty());
  CHECK(!ScriptFeature::of(SurfaceModel(), words));
}

}  // namespace graft::transliteration_tests
