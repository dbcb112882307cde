// Tokens that are carried over, guesses at unknown words, and the feature that scores both.
#include <random>

#include "align/linked_text.hpp"
#include "graft/extract/word_choice.hpp"
#include "graft/features/context.hpp"
#include "graft/features/rule_table.hpp"
#include "graft/features/surface.hpp"
#include "graft/model/training.hpp"
#include "graft/search/decoder.hpp"
#include "support/catch.hpp"

namespace graft::surface_tests {

SurfaceModel lexicon() {
  LinkedText text;
  for (const auto& [english, spanish] : std::vector<std::pair<std::string, std::string>>{
           {"house", "casa"}, {"table", "mesa"}, {"door", "puerta"}, {"book", "libro"}}) {
    text.add(english, spanish);
    text.add(english + "s", spanish + "s");
    text.add("snow-" + english, spanish + " de nieve", "0-0 0-1 0-2");
    text.add("snow" + english, "nieve" + spanish);
  }
  for (const std::string stem : {"na", "sta", "informa", "opera"}) text.add(stem + "rtion", stem + "rción");
  text.add("snow", "nieve");
  text.add("window", "ventana");
  return train_surface_model(text.bitext, text.links);
}

std::string best_guess(const SurfaceModel& model, const std::string& word) {
  const std::vector<Guess> guesses = model.guesser.guess(word);
  return guesses.empty() ? "" : guesses[0].text;
}

TEST_CASE("an unknown word is guessed by its ending, its hyphen or its parts") {
  const SurfaceModel model = lexicon();
  CHECK(best_guess(model, "windows") == "ventanas");
  CHECK(best_guess(model, "portion") == "porción");
  CHECK(best_guess(model, "snow-window") == "ventana de nieve");
  CHECK(std::ranges::count(model.guesser.guess("snowwindow"), "nieveventana", &Guess::text) == 1);
  CHECK(std::ranges::count(model.guesser.guess("snow-windows"), "ventanas de nieve", &Guess::text) == 1);
  CHECK(best_guess(model, "32-window") == "ventana de 32");
  for (const std::string word :
       {"window", "zebra", "windows2", "snow_windows", "snow.windows", "snowWindows", ""})
    CHECK(model.guesser.guess(word).empty());
  CHECK(model.stand_ins("windows", false).at(0) == Tokens{"windows"});
  CHECK(model.stand_ins("windows", false).at(1) == Tokens{"ventanas"});
  CHECK(model.stand_ins("window", true).empty());
  CHECK(SurfaceModel().stand_ins("windows", false) == std::vector<Tokens>{Tokens{"windows"}});
}

LinkedText with_stops() {
  LinkedText text;
  for (int i = 0; i < 9; ++i)
    text.add("a ( " + std::to_string(i) + " ) .", "x ( " + std::to_string(i) + " ) .");
  text.add("a .", "x . .");
  return text;
}

TEST_CASE("copy rates are counted by sentence, and an unseen token has its shape's") {
  const LinkedText text = with_stops();
  const SurfaceModel model = train_surface_model(text.bitext, text.links);
  CHECK(model.copies.of(".").kept == Approx(10.9 / 11));
  CHECK(model.copies.of(".").explained == Approx(10.9 / 12));
  CHECK(model.copies.of("77").kept == Approx(9.9 / 10));
  CHECK(!model.copies.of("a").is_carried());
  CHECK(!model.copies.of("unseen").is_carried());
  CHECK(model.stand_ins("3", true) == std::vector<Tokens>{Tokens{"3"}});
  CHECK(model.stand_ins(".", true).empty());
}

TEST_CASE("the repeat rate counts numbers that a target has more often than its source") {
  LinkedText text = with_stops();
  text.add("1868 a", "1868 , 1868");
  text.add("7 7 a", "7 7 8 8");
  const SurfaceModel model = train_surface_model(text.bitext, text.links);
  CHECK(model.copies.repeat_rate("x_1").value() == Approx(1.1 / 22));
  CHECK(!model.copies.repeat_rate("."));
  CHECK(!CopyRates().repeat_rate("7"));
}

/// Each word has three random translations, and neighbours are joined in random orders.
struct RandomRules {
  using Rule = TableRule;
  const Vocabulary* words;
  unsigned seed;

  Forest<Rule> forest(const Tokens& input) const {
    std::mt19937 random(seed);
    Forest<Rule> built(*words);
    const Tokens choices{"x", "(", ")", ".", "3", "77"};
    NodeId whole = no_id;
    for (std::uint32_t position = 0; position < input.size(); ++position) {
      const NodeId node = built.add_node();
      for (int rule = 0; rule < 3; ++rule) {
        Tokens target(random() % 3);
        for (std::string& word : target) word = choices[random() % choices.size()];
        built.add_edge(node, Rule(built.arena(), {built.symbols(target)}), {}, {std::array{position}});
      }
      if (const NodeId left = std::exchange(whole, node); left != no_id) {
        const std::array both{Symbol::variable(seed % 2), Symbol::variable(1 - seed % 2)};
        built.add_edge(whole = built.add_node(), Rule(built.arena(), {both}), std::array{left, node});
      }
    }
    return built;
  }
};

TEST_CASE("the feature's values are those of counting the whole translation, however rules share it") {
  const LinkedText text = with_stops();
  const SurfaceModel model = train_surface_model(text.bitext, text.links);
  const Vocabulary& words = text.bitext.target_words;
  const Tokens input{"(", "77", ".", "."};
  for (unsigned seed = 0; seed < 20; ++seed) {
    const Decoder decoder(RandomRules{&words, seed}, FeatureSet(SurfaceFeature(model, words)),
                          {{"lostcopies", 1}, {"straycopies", 0.5}}, {.beam = 1000});
    const auto all = decoder.translate(input, {.size = 100, .distinct = false});
    REQUIRE(all.size() == 81);
    for (const Translation& translation : all) {
      double lost = 0;
      double stray = 0;
      for (const std::string token : {"(", ")", ".", "3", "77"}) {
        const auto more = std::ranges::count(translation.words, token) - std::ranges::count(input, token);
        const auto rates = model.copies.of(token);
        const bool is_repeated = more > 0 && token == "77";
        const float failure = is_repeated ? model.copies.repeat_rate(token).value()
                                          : 1 - (more < 0 ? rates.kept : rates.explained);
        (more < 0 || is_repeated ? lost : stray) += std::abs(more) * std::log(std::max(failure, 0.005F));
      }
      CHECK(translation.features[0] == Approx(lost).margin(1e-4));
      CHECK(translation.features[1] == Approx(stray).margin(1e-4));
    }
  }
}

struct Doubling {
  using Rule = TableRule;
  const Vocabulary* words;

  Forest<Rule> forest(const Tokens& /*input*/) const {
    Forest<Rule> built(*words);
    const NodeId node = built.add_node();
    for (const Tokens& target : {Tokens{"."}, Tokens{".", "."}}) {
      built.add_edge(node, Rule(built.arena(), {built.symbols(target), {}, links_from_one(target.size())}),
                     {}, {std::array{0U}});
    }
    return built;
  }
};

TEST_CASE("the context lexicon does not pay for a word twice") {
  LinkedText text;
  for (int i = 0; i < 20; ++i) text.add(".", ".");
  const ContextLexicon context = train_context_lexicon(text.bitext, text.links, {});
  const Decoder decoder(Doubling{&text.bitext.target_words}, FeatureSet(ContextFeature(context)),
                        {{"context", 1}});
  const auto both = decoder.translate(Tokens{"."}, {.size = 2});
  CHECK(both.at(0).score > 1);
  CHECK(both.at(1).score == both.at(0).score);
}

}  // namespace graft::surface_tests
