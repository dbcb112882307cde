#include <numbers>

#include "graft/lm/kneser_ney.hpp"
#include "hiero/imported.hpp"
#include "support/catch.hpp"

namespace hiero_test {

TEST_CASE("Chiang's grammar derives his sentence") {
  const auto model = imported(R"(
    [X] ||| yu [X,1] you [X,2] ||| have [2] with [1] ||| p=1
    [X] ||| [X,1] de [X,2] ||| the [X,2] that [X,1] ||| p=1
    [X] ||| [X] zhiyi ||| one of [1] ||| p=1
    [X] ||| Aozhou ||| Australia
    [X] ||| shi ||| is
    [X] ||| Beihan ||| North Korea
    [X] ||| bangjiao ||| diplomatic relations
    [X] ||| shaoshu guojia ||| few countries)",
                              "p 1\nGlue -0.25");
  const auto all = derivations(model, "Aozhou shi yu Beihan you bangjiao de shaoshu guojia zhiyi");
  const auto papers = std::ranges::find(
      all, "Australia is one of the few countries that have diplomatic relations with North Korea",
      [](const Translation& one) { return join_tokens(one.words); });
  REQUIRE(papers != all.end());
  CHECK(papers->score == 2.5);
}

TEST_CASE("each tool's grammar has that tool's score") {
  using std::numbers::ln10;
  const NgramModel language = estimate_kneser_ney(std::array{split_tokens("y de x")}, 2);
  const double lm = language.score_sentence(split_tokens("x de y z"));
  const auto score = [&](const std::string& grammar, const std::string& weights) {
    const Translation best = derivations(imported(grammar, weights, {}, language), "b of a z").at(0);
    CHECK(join_tokens(best.words) == "x de y z");
    CHECK(best.alignment == Links{{0, 2}, {1, 1}, {2, 0}, {3, 3}});
    return best.score;
  };
  const std::string hiero_form =
      "[X] ||| [X,2] of [X,1] ||| [X,1] de [X,2] ||| 2 f=3 ||| 1-1\n"
      "[X] ||| a ||| x ||| 1;f=1 ||| 0-0\n[X] ||| b ||| y ||| 1 ||| 0-0\n";
  CHECK(score(hiero_form,
              "PhraseModel_0 0.5\nf 2\nWordPenalty 3\nSourceWordPenalty 1\nGlue -1\nPassThrough -7\n"
              "LanguageModel 1\nLanguageModel_OOV -2\n# a comment") ==
        Approx(2 + 8 - (12 + 4) / ln10 - 1 - 7 + lm - 2));
  CHECK(score(hiero_form, "top-n = 0\ntm_pt_0 0.5\nf 2\nWordPenalty 3\ntm_glue_0 -1\nOOVPenalty 1\nlm_0 1") ==
        Approx(-2 + 8 - 3 * 6 / ln10 - 2 - 100 + lm));
  CHECK(
      score(
          "[X][X] of [X][X] [X] ||| [X][X] de [X][X] [X] ||| 0.5 0.25 ||| 0-2 1-1 2-0 ||| 1 1 ||| f 3\n"
          "a [X] ||| x [X] ||| 1 1 ||| 0-0\nb [X] ||| y [X] ||| 1 1 ||| 0-0\n",
          "[feature]\nWordPenalty\n[weight]\nTranslationModel0= 1 2\nTranslationModel1= -1\nf= 2\nLM0= 0.5\n"
          "WordPenalty0= 1\nPhrasePenalty0= 0.5\nUnknownWordPenalty0= 1\n") ==
      Approx(std::log(0.5) + 2 * std::log(0.25) - 2 * std::log(2.718) + 6 + 0.5 * ln10 * lm - 6 + 0.5 * 8 -
             100));
}

TEST_CASE("cdec's glue makes the goal from the first word on, past the span limit too") {
  const auto model = imported("[X] ||| a ||| x\n[X] ||| a a ||| y\n[Z] ||| a ||| z\n", "Glue 1");
  CHECK(derivations(model, "a a a a").size() == 5);
  const auto decoder = hiero::make_decoder(model, {.chart = {.max_span = 1}});
  CHECK(decoder.translate(split_tokens("a a a a"), {.size = 9, .distinct = false}).size() == 1);
  CHECK(derivations(imported("[X] ||| a ||| x\n[S] ||| [S] b ||| [1] y\n", ""), "a a b a").size() == 1);
}

TEST_CASE("words are copied as the tool would, and always where nothing else is left") {
  const std::string grammar = "[X] ||| a ||| x\n";
  CHECK(derivations(imported(grammar, "PassThrough -1"), "a a").size() == 4);
  CHECK(derivations(imported(grammar, ""), "a a").size() == 1);
  CHECK(join_tokens(derivations(imported(grammar, ""), "a [X] |||").at(0).words) == "x [X] |||");
}

TEST_CASE("a unary cycle keeps the best chain in both directions") {
  const auto model = imported(R"(
    [A] ||| a ||| from-a ||| c=1
    [B] ||| a ||| from-b ||| c=9
    [A] ||| b ||| from-a ||| c=9
    [B] ||| b ||| from-b ||| c=1
    [A] ||| [B] ||| [1] ||| c=1
    [B] ||| [A] ||| [1] ||| c=1
    [B] ||| [B] ||| [1] ||| c=1
    [TOP] ||| [B] [A] ||| [1] [2])",
                              "c -1", {.goal = "TOP"});
  const Translation best = derivations(model, "a b", Glue::fallback).at(0);
  CHECK(join_tokens(best.words) == "from-a from-b");
  CHECK(best.score == -4);
}

TEST_CASE("a rule may have any arity, and a category may hold a comma") {
  const auto model =
      imported("[,] ||| a ||| x\n[N] ||| b ||| y\n[S] ||| [N,1] [,,2] [N,3] [,,4] ||| [4] [3] [,,2] [1]", "");
  CHECK(join_tokens(derivations(model, "b a b a").at(0).words) == "x y x y");
}

TEST_CASE("a bad rule or weight is an error with its file and line") {
  const auto [rule, cause] =
      GENERATE(table<std::string, std::string>({{"[X] ||| a", "three fields"},
                                                {"X ||| a ||| b", "starts with its category"},
                                                {"[X] ||| ||| b", "source side is empty"},
                                                {"[X] ||| [X,1] a ||| b", "each variable"},
                                                {"[X] ||| [X,1] a ||| [1] [1]", "each variable"},
                                                {"[X] ||| [X,1] [X,1] ||| [1] [1]", "each variable"},
                                                {"[X] ||| [X,1] a ||| [2]", "lacks the variable [2]"},
                                                {"[X] ||| a ||| b ||| f=nan", "not a finite number"},
                                                {"[X] ||| a ||| b ||| lm=1", "graft's own"},
                                                {"[X] ||| a ||| b ||| 1 ||| 0-1", "outside the rule"},
                                                {"a [X] ||| b [X] ||| 1", "Moses's form"},
                                                {"[X][X] a [X] ||| [X][X] [X] ||| 1", "does not pair"}}));
  CHECK_THROWS_WITH(imported("[X] ||| a ||| b\n" + rule, ""), mentions("grammar:2: ") && mentions(cause));
  CHECK_THROWS_WITH(imported("[X] ||| a ||| b", "f 1\nf=2"), mentions("weights:2: 'f' has a weight already"));
  CHECK_THROWS_WITH(imported("\n", ""), mentions("grammar: it holds no rules"));
}

}  // namespace hiero_test
