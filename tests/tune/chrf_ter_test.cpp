// The expected figures are those of sacreBLEU 2.6.
#include "graft/core/detail/random.hpp"
#include "graft/io/line_reader.hpp"
#include "graft/tune/chrf.hpp"
#include "graft/tune/metrics.hpp"
#include "graft/tune/ter.hpp"
#include "support/catch.hpp"
#include "support/files.hpp"

namespace chrf_ter_tests {

using namespace graft;
using Lines = std::vector<std::string>;

TEST_CASE("chrF, TER and BLEU of single sentences are sacreBLEU's") {
  const auto [hypothesis, references, chrf, ter, bleu] =
      GENERATE(table<std::string, Lines, double, double, double>({
          {"The cat sat on the mat.", {"On the mat sat the cat."}, 58.445677, 83.333333, 16.515822},
          {"a b c d e f", {"d e f a b c"}, 38.333333, 16.666667, 50.813275},
          // This is the example of Snover et al., which has four edits.
          {"this week the saudis denied information published in the new york times",
           {"saudi arabia denied this week information published in the american new york times"},
           66.362375,
           30.769231,
           32.279203},
          {"猫が\u3000座った", {"猫は座った。", "犬"}, 27.395612, 200, 0},
          {"abcdefgh", {"ab"}, 55, 100, 0},
          {"", {"a b"}, 0, 100, 0},
          {"a b", {""}, 0, 100, 0},
          {"a b", {"a b"}, 100, 0, 100},
          {"x y z a", {"a x y z", "x y q q q a"}, 54.166667, 20, 63.894310},
      }));
  CHECK(chrf_stats(hypothesis, references).chrf() == Approx(chrf));
  CHECK(ter_stats(hypothesis, references).ter() == Approx(ter));
  std::vector<Lines> sets;
  for (const std::string& reference : references) sets.push_back({reference});
  CHECK(References(sets, Tokenizer::v13a).bleu_stats(0, hypothesis).sentence_bleu() == Approx(bleu));
}

TEST_CASE(
    "shifts never make more edits than the Levenshtein distance, nor fewer than the words that differ") {
  detail::SeededRandom random(7);
  const auto draw = [&] {
    std::vector<WordId> words(random.below(20));
    for (WordId& word : words) word = random.below(6);
    return words;
  };
  for (int trial = 0; trial < 200; ++trial) {
    std::vector<WordId> words = draw();
    std::vector<WordId> reference = draw();
    const std::size_t distance = detail::edit_distance<WordId>(words, reference);
    CHECK(detail::BandedDistances(static_cast<int>(words.size()), reference).distance(words) ==
          static_cast<int>(distance));
    const std::size_t edits = detail::edits_with_shifts(words, reference);
    CHECK(edits <= distance);
    std::ranges::sort(words);
    std::ranges::sort(reference);
    CHECK(edits >=
          std::max(words.size(), reference.size()) - detail::NgramIndex::shared(words, reference).size());
  }
}

TEST_CASE("chrF and TER of Moses's output are sacreBLEU's") {
  const auto reference = testing::corpus_file("data/en-fr/test.fr.txt");
  const auto output = testing::corpus_file("reference/en-fr/test.moses.txt");
  if (!reference || !output) return;
  LineReader references(*reference);
  LineReader outputs(*output);
  ChrfStats characters;
  TerStats edits;
  for (const std::string& wanted : read_lines(references)) {
    const std::string line(*outputs.next());
    characters += chrf_stats(line, Lines{wanted});
    edits += ter_stats(lowercase(line), Lines{lowercase(wanted)});
  }
  CHECK(characters.chrf() == Approx(75.340).margin(0.00051));
  CHECK(edits.ter() == Approx(25.708).margin(0.00051));
}

}  // namespace chrf_ter_tests
