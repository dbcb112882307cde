#include "naive_model.hpp"
#include "support/catch.hpp"

namespace graft::lm_testing {
namespace {

constexpr std::string_view small_arpa =
    "\\data\\\nngram 1=5\nngram 2=2\n\n"
    "\\1-grams:\n-2\t<unk>\n-99\t<s>\t-0.5\n-1\t</s>\n-0.75\ta\t-0.25\n-1.5\tb\n\n"
    "\\2-grams:\n-0.125\t<s> a\n-0.375\ta b\n\n\\end\\\n";

/// small_arpa with each first text replaced by the second, everywhere.
std::string edited_arpa(const std::vector<std::pair<std::string, std::string>>& edits) {
  std::string text(small_arpa);
  for (const auto& [from, to] : edits) {
    REQUIRE(text.find(from) != std::string::npos);
    for (std::size_t at = 0; (at = text.find(from, at)) != std::string::npos; at += to.size()) {
      text.replace(at, from.size(), to);
    }
  }
  return text;
}

double score_of(const NgramModel& model, std::string_view text) {
  return model.score_sentence(split_tokens(text));
}

}  // namespace

TEST_CASE("ARPA layouts that differ only in form give one model") {
  const std::string text = GENERATE(
      edited_arpa({}), edited_arpa({{"\t", "  "}}), edited_arpa({{"\n", " \r\n"}}),
      edited_arpa({{"\n\n", "\n"}, {"\\end\\\n", "\\end\\"}}), edited_arpa({{"ngram 1=", "ngram  1=   "}}),
      edited_arpa({{"\\data", "\xEF\xBB\xBFMade by a toolkit\nngram 1=9\n\n\\data"}}),
      edited_arpa({{"<unk>", "<UNK>"}}), edited_arpa({{"-99", "-inf"}}),
      edited_arpa({{"\tb\n", "\tb\t-1e-60\n"}}), edited_arpa({{"a b", "a b\t-3"}}),
      edited_arpa({{"2=2\n", "2=2\nngram 3=0\n"}}),
      edited_arpa({{"2=2\n", "2=2\nngram 3=0\n"}, {"\\end", "\\3-grams:\n\\end"}}));
  CAPTURE(text);
  std::string warnings;
  const NgramModel model = from_arpa(text, reporter_into(warnings));
  CHECK(score_of(model, "a b") == -0.125 - 0.375 - 1);
  CHECK(score_of(model, "b a") == -0.5 - 1.5 - 0.75 - 0.25 - 1);
  CHECK(score_of(model, "") == -0.5 - 1);
  for (const char* unknown : {"z", "<s>", "</s>", "<unk>", "<UNK>"}) {
    CHECK(model.index(unknown) == model.unknown_word());
    CHECK(score_of(model, unknown) == -0.5 - 2 - 1);
  }
  CHECK(warnings.empty());
}

TEST_CASE("ARPA blemishes are mended with a warning") {
  std::string warnings;
  const auto score = [&](const std::string& arpa, std::string_view text) {
    return score_of(from_arpa(arpa, reporter_into(warnings)), text);
  };
  CHECK(score(edited_arpa({{"-2\t<unk>\n", ""}, {"1=5", "1=4"}}), "z") == -0.5 - 100 - 1);
  CHECK_THAT(warnings, mentions("there is no <unk>"));
  CHECK(score(edited_arpa({{"-1\t</s>\n", ""}, {"1=5", "1=4"}}), "a b") == -0.125 - 0.375);
  CHECK_THAT(warnings, mentions("there is no </s>"));
  CHECK(score(edited_arpa({{"-0.125", "1.2e-07"}, {"-0.375", "0.001"}}), "a b") == -1);
  CHECK_THAT(warnings, mentions("lm:13: positive log probabilities were read as 0 (2 in all)"));
  CHECK(score(edited_arpa({{"a b\n", "a b\n-7 a b\n"}, {"2=2", "2=3"}}), "a b") == -1.5);
  CHECK_THAT(warnings, mentions("lm:15: repeated n-grams"));
}

TEST_CASE("<UNK> is the unknown word in n-grams too, unless there is also <unk>") {
  CHECK(score_of(from_arpa(edited_arpa({{"<unk>", "<UNK>"}, {"a b", "a <UNK>"}})), "a z") == -1.5);
  const NgramModel both = from_arpa(edited_arpa({{"b\n", "<UNK>\n"}}));
  CHECK(score_of(both, "a <UNK>") == -1.5);
  CHECK(score_of(both, "z") == -3.5);
}

TEST_CASE("a file written by IRSTLM 6.00.05 scores as its compile-lm does") {
  const NgramModel model = from_arpa(R"(
\data\
ngram  1=         6
ngram  2=         9
ngram  3=         4


\1-grams:
-1.13033	<s>	-0.522879
-0.732394	a	-0.477121
-0.732394	b	-0.477121
-0.829304	c	-0.39794
-0.732394	</s>	-0.69897
-0.653212	<unk>

\2-grams:
-0.491845	<s> <s>	-0.221849
-0.449093	<s> a	-0.60206
-0.808114	<s> b
-0.250474	a b	-0.221849
-0.641313	a </s>
-0.260125	b c	-0.221849
-0.641313	b </s>
-0.562132	c a
-0.324154	c </s>	-0.477121

\3-grams:
-0.226701	<s> <s> <s>
-0.0503992	<s> a b
-0.136898	a b c
-0.164662	b c </s>
\end\
)");
  CHECK(score_of(model, "a b c") + score_of(model, "c b a b") == Approx(-5.61).margin(0.005));
}

TEST_CASE("a bad ARPA file is refused with its line and cause") {
  const auto refuses = [](const std::string& from, const std::string& to, const std::string& message) {
    CHECK_THROWS_WITH(from_arpa(edited_arpa({{from, to}})), mentions(message));
  };
  refuses("\\data\\", "", "lm: this is not an ARPA file");
  refuses("\\data\\", "iARPA\n\\data\\", "lm:1: this is IRSTLM's own format");
  refuses("ngram 2", "ngram 3", "lm:3: expected 'ngram 2=COUNT'");
  refuses("1=5", "1=99999999999999", "lm:12: the header counts 99999999999999 1-grams, but there are 5");
  refuses("\\2-", "\\3-", "lm:12: expected \\2-grams:");
  refuses("-1.5", "-1,5", "lm:10: '-1,5' is not a log probability");
  refuses("-0.25", "nan", "lm:9: 'nan' is not a backoff");
  refuses("a b", "a", "lm:14: too few words");
  refuses("a b", "a b 0 0", "lm:14: too many fields");
  refuses("a b", "a z", "lm:14: the word 'z' is not among the 1-grams");
  refuses("\\end\\", "\\3-grams:", "lm:16: expected \\end\\");
  for (std::size_t size = 0; size + 1 < small_arpa.size(); ++size) {
    CHECK_THROWS_AS(from_arpa(std::string(small_arpa.substr(0, size))), DataError);
  }
}

TEST_CASE("a written ARPA file reads back as the same model") {
  std::mt19937 random(3);
  for (const std::size_t order : {1, 2, 5}) {
    const auto corpus = random_corpus(random, 20, 8, 4);
    const NgramModel model = from_arpa(random_model(random, corpus, order, 40).arpa());
    const NgramModel again = from_arpa(to_arpa(model));
    CHECK(to_arpa(again) == to_arpa(model));
    for (const Words& words : corpus) CHECK(again.score_sentence(words) == model.score_sentence(words));
  }
}

}  // namespace graft::lm_testing
