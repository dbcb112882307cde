#include "graft/tune/metrics.hpp"

#include <random>
#include "graft/io/line_reader.hpp"
#include "graft/tune/significance.hpp"

#include "support/catch.hpp"
#include "support/files.hpp"

namespace metrics_test {
using namespace graft;
using Lines = std::vector<std::string>;

MetricStats measure(const std::vector<Lines>& sets, const Lines& output,
                    Tokenizer tokenizer = Tokenizer::none) {
  return total(sentence_stats(References(sets, tokenizer), output));
}

TEST_CASE("raw text is tuned by characters if its script has no spaces") {
  const auto tokenizer_of = [](const std::string& line) { return graft::tokenizer_for_raw_text({&line, 1}); };
  CHECK(tokenizer_of("1997 年 に 駅 が 開業 した 。") == graft::Tokenizer::characters);
  CHECK(tokenizer_of("the station ( 駅 ) opened") == graft::Tokenizer::none);
  CHECK(tokenizer_of("역 이 문을 열었다") == graft::Tokenizer::none);
  CHECK(tokenizer_of("") == graft::Tokenizer::none);
}

TEST_CASE("13a splits punctuation but not numbers, and both tokenizers split on Unicode spaces") {
  const auto split = [](std::string_view text) { return join_tokens(scoring_tokens(text, Tokenizer::v13a)); };
  CHECK(split("It's 3.5, or 1,000-ish (well-known).") == "It's 3.5 , or 1,000 - ish ( well-known ) .");
  CHECK(split("&amp;lt;a&quot;<skipped> é.") == "< a \" é .");
  CHECK(split("a..5 .5 5.") == "a . .5 . 5 5 .");
  CHECK(scoring_tokens(" a\u00A0b,\u3000\u2009c\u200Bd\t", Tokenizer::none) == Lines{"a", "b,", "c\u200Bd"});
}

TEST_CASE("BLEU clips by the most generous reference, smooths, and takes the closest length") {
  const BleuStats stats = measure({{"a a b c"}, {"a b b d e f"}}, {"a a a b b"}).bleu_stats;
  CHECK(stats.matches == std::array<double, 4>{4, 3, 2, 0});
  CHECK(stats.reference_length == 4);
  CHECK(stats.bleu() == Approx(100 * std::pow(0.8 * 0.75 * 2 / 3 * 0.25, 0.25)));
  CHECK(measure({{"a b c d e f"}}, {"a b c d"}).bleu() == Approx(100 * std::exp(-0.5)));
  CHECK(measure({{"a b c d"}}, {"d c b a"}).bleu() == Approx(100 * std::pow(1.0 / 6 / 8 / 8, 0.25)));
  CHECK(measure({{"a b c d"}}, {"w x y z"}).bleu() == 0);
  CHECK(measure({{"a b c"}}, {"a b c"}).bleu() == 0);
  CHECK(measure({{"a"}}, {""}).bleu() == 0);
}

TEST_CASE("NIST weighs n-grams by their information and halves at two thirds of the length") {
  // Unigrams: a 1 bit, b and c 2 bits. "a b" 1 bit.
  CHECK(measure({{"a b a c"}}, {"a b x c"}).nist() == Approx(5.0 / 4 + 1.0 / 3));
  CHECK(measure({{"a b c"}}, {"a b"}).nist() == Approx(std::log2(3.0) / 2));
  CHECK(measure({{"a"}}, {""}).nist() == 0);
}

TEST_CASE("word error rate takes the nearest reference, and recall counts them all") {
  const MetricStats stats = measure({{"a b c d", "p q"}, {"x y", "p q r s"}}, {"b c e d", "p z r s"});
  CHECK(stats.word_error_rate() == Approx(100 * 3.0 / 8));
  CHECK(stats.recall(1) == Approx(100 * 7.0 / 12));
  CHECK(stats.recall(2) == Approx(100 * 2.0 / 8));
  CHECK_THROWS_AS(measure({{"a"}, {}}, {"a"}), UsageError);
  CHECK_THROWS_AS(measure({{"a"}}, {}), UsageError);
}

TEST_CASE("the bootstrap tells a steady gain from a lucky one") {
  const References references({Lines(40, "a b c d e")});
  const Lines weak(40, "a b c d x");
  Lines lucky = weak;
  lucky[0] = "a b c d e";
  const auto against_weak = [&](const Lines& output, std::size_t threads) {
    return paired_bootstrap(sentence_stats(references, output), sentence_stats(references, weak),
                            &MetricStats::bleu, {}, threads);
  };
  CHECK(against_weak(Lines(40, "a b c d e"), 1).p_value == Approx(2.0 / 1001));
  CHECK(against_weak(weak, 1).p_value == 1);
  const Comparison result = against_weak(lucky, 1);
  CHECK(result.p_value ==
        Approx(2 * std::pow(39.0 / 40, 40)).margin(0.1));  // Twice the chance to miss one sentence.
  CHECK(result.low == 0);
  CHECK(result.high > result.difference);
  CHECK(against_weak(lucky, 3).p_value == result.p_value);
}

TEST_CASE("equal systems differ significantly in about one trial of twenty") {
  std::mt19937 random(1);
  const References references({Lines(40, "a b c d e")});
  const auto output = [&] {
    const Lines kinds{"a b c d e", "a b c d x", "x b c x e", "a x"};
    Lines lines(40);
    for (std::string& line : lines) line = kinds[random() % kinds.size()];
    return sentence_stats(references, lines);
  };
  int significant = 0;
  for (int trial = 0; trial < 400; ++trial)
    significant +=
        paired_bootstrap(output(), output(), &MetricStats::word_error_rate, {.samples = 199}).p_value <= 0.05
            ? 1
            : 0;
  CHECK(significant > 8);
  CHECK(significant < 32);
}

TEST_CASE("BLEU of the peers' outputs is sacreBLEU's") {
  const auto [language, peer, plain, split] = GENERATE(table<std::string, std::string, double, double>({
      {"fr", "moses", 58.98, 58.99},
      {"fr", "moses-distance", 58.32, 58.34},
      {"fr", "travatar", 58.02, 58.04},
      {"de", "moses", 35.13, 35.16},
      {"de", "travatar", 34.04, 34.08},
      {"ja", "moses", 33.74, 33.74},
      {"ja", "moses-distance", 33.63, 33.63},
      {"ja", "travatar", 35.20, 35.20},
      {"tr", "moses", 34.17, 34.46},
      {"tr", "travatar", 35.82, 36.04},
  }));
  const auto reference = testing::corpus_file("data/en-" + language + "/test." + language + ".txt");
  const auto output = testing::corpus_file("reference/en-" + language + "/test." + peer + ".txt");
  if (!reference || !output) return;
  LineReader reference_reader(*reference);
  LineReader output_reader(*output);
  const std::vector<Lines> sets{read_lines(reference_reader)};
  const Lines lines = read_lines(output_reader);
  CHECK(measure(sets, lines).bleu() == Approx(plain).margin(0.0051));
  CHECK(measure(sets, lines, Tokenizer::v13a).bleu() == Approx(split).margin(0.0051));
}

}  // namespace metrics_test
