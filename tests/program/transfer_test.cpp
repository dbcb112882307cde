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
