#include "support/catch.hpp"
#include "support/program.hpp"

namespace score_test {
using namespace graft::testing;

TEST_CASE("score reads a file or standard input, with several references") {
  const ScratchFolder folder;
  folder.write("first", "the cat sat down .\nit was a warm day\n");
  folder.write("second", "a cat sat\nthe day was warm\n");
  folder.write("output", "the cat sat down.\nthe day was warm\n");
  CHECK_THAT(shell(folder, "graft score --reference first --reference second output").out,
             mentions("BLEU    100.00\n") && mentions("WER     0.00\n"));
  CHECK_THAT(shell(folder, "gzip <first | graft score --json --reference first").out,
             mentions("{\"bleu\":100.0,"));
  CHECK_THAT(shell(folder, "graft score --tokenize none --reference first --reference second output").out,
             mentions("WER     22.22\n"));
  CHECK_THAT(shell(folder, "graft score --reference first --compare output first").out,
             mentions("against output") && mentions("difference +") && mentions("p = 0."));
  CHECK_THAT(shell(folder, "graft score --json --reference first --compare first first").out,
             mentions("\"p_value\":1.0"));
}

TEST_CASE("score refuses files of unequal length and unknown tokenizers") {
  const ScratchFolder folder;
  folder.write("reference", "a\nb\n");
  const Outcome unequal = shell(folder, "echo a | graft score --reference reference");
  CHECK(unequal.status == 1);
  CHECK_THAT(unequal.err, mentions("standard input: it has 1 lines, but reference has 2"));
  CHECK(shell(folder, "graft score --reference /dev/null").status == 1);
  CHECK(shell(folder, "graft score --tokenize intl --reference reference reference").status == 2);
}

}  // namespace score_test
