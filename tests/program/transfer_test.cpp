#include <nlohmann/json.hpp>

#include "support/catch.hpp"
#include "support/program.hpp"

namespace transfer_test {
using namespace graft::testing;

const std::string train =
    "graft train --system transfer --source $SAMPLE/train.en.conllu --model model --target $SAMPLE/train.fr.";

TEST_CASE("transfer trains on two treebanks, tunes, and translates tokens alike on any number of threads") {
  const ScratchFolder folder;
  REQUIRE(shell(folder, train + "conllu --align $SAMPLE/train.align").status == 0);
  REQUIRE(shell(folder,
                "graft tune --model model --source $SAMPLE/dev.en.conllu --reference $SAMPLE/dev.fr.txt "
                "--rounds 1")
              .status == 0);
  const std::string translate = "graft translate --model model --input $SAMPLE/train.en.conllu --threads ";
  const Outcome lists = shell(folder, translate + "1 --nbest 5");
  REQUIRE(lists.status == 0);
  CHECK(std::ranges::count(lists.out, '\n') > 100);
  CHECK(lists.out == shell(folder, translate + "3 --nbest 5").out);
  const Outcome score = shell(folder, translate + "1 | graft score --json --reference $SAMPLE/train.fr.txt");
  CHECK(nlohmann::json::parse(score.out)["bleu"] > 90);

  const Outcome long_input =
      shell(folder, "(printf 'the red cat %.0s' {1..100}; echo) | graft translate --model model");
  CHECK(long_input.status == 0);
  CHECK(std::ranges::count(long_input.out, ' ') > 250);
}

TEST_CASE("each of transfer's options changes its lists") {
  const ScratchFolder folder;
  const auto lists = [&](const std::string& training, const std::string& decoding) {
    const Outcome outcome = shell(
        folder, train + "conllu --align $SAMPLE/train.align " + training +
                    " && graft translate --model model --input $SAMPLE/dev.en.conllu --nbest 20 " + decoding);
    REQUIRE(outcome.status == 0);
    return outcome.out;
  };
  const std::string usual = lists("", "");
  REQUIRE(lists("", "") == usual);
  for (const std::string option :
       {"--labels strict", "--phrases nodes", "--flat-phrases off", "--max-phrase 2", "--composed none",
        "--max-symbols 2", "--max-extent 2", "--min-count 3", "--discount 0.1", "--table-limit 1",
        "--context-words 0", "--context-passes 0", "--uniform-weights on"}) {
    INFO(option);
    CHECK(lists(option, "") != usual);
  }
  for (const std::string option :
       {"--beam 1", "--glue fallback", "--max-span 2", "--min-unit 0.9", "--max-splits 1"}) {
    INFO(option);
    CHECK(lists("", option) != usual);
  }
}

TEST_CASE("transfer's JSON has both trees and flags a failed parse") {
  const ScratchFolder folder;
  folder.write("source", "(NP (A red) (N car))\n");
  folder.write("target", "(GN (NOM auto) (ADJ rouge))\n");
  folder.write("links", "0-1 1-0\n");
  REQUIRE(
      shell(folder,
            "graft train --system transfer --source source --target target --forward links --reverse links "
            "--model model --labels strict --phrases nodes --composed none --flat-phrases off")
          .status == 0);
  const auto best = [&](const std::string& input) {
    const Outcome run =
        shell(folder, "echo " + input + " | graft translate --model model --json --glue fallback");
    return nlohmann::json::parse(run.out)["translations"][0];
  };
  const auto whole = best("red car");
  CHECK(whole["source_tree"] == "(ROOT (NP (A red) (N car)))");
  CHECK(whole["target_tree"] == "(ROOT (GN (NOM auto) (ADJ rouge)))");
  CHECK(whole["pieces"] == 1);
  CHECK(whole["parse_failed"] == false);
  const auto glued = best("car car car");
  CHECK(glued["text"] == "auto auto auto");
  CHECK(glued["pieces"] == 3);
  CHECK(glued["parse_failed"] == true);
}

TEST_CASE("transfer aligns words itself, and refuses a target without trees") {
  const ScratchFolder folder;
  const Outcome plain = shell(folder, train + "txt");
  CHECK(plain.status == 1);
  CHECK_THAT(plain.err, mentions("train.fr.txt"));
  CHECK(shell(folder, train + "conllu").status == 0);
}

}  // namespace transfer_test
