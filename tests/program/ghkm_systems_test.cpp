#include "support/catch.hpp"
#include "support/program.hpp"

namespace graft::ghkm_program_tests {

const std::string corpus =
    " --source $SAMPLE/train.en.conllu --target $SAMPLE/train.fr.txt --align $SAMPLE/train.align --model "
    "model";

double bleu(const testing::ScratchFolder& folder, const std::string& options) {
  const auto outcome = testing::shell(
      folder, "set -o pipefail; graft translate --model model --input $SAMPLE/train.en.conllu " + options +
                  " | graft score --reference $SAMPLE/train.fr.txt --json");
  REQUIRE(outcome.status == 0);
  return std::stod(outcome.out.substr(outcome.out.find("\"bleu\":") + 7));
}

TEST_CASE("the GHKM systems train on CoNLL-U, tune, and translate") {
  for (const std::string system : {"tree-to-string", "labeling", "labeling --classifier tree"}) {
    CAPTURE(system);
    const testing::ScratchFolder folder;
    REQUIRE(
        testing::shell(folder, std::string("graft train --system ").append(system).append(corpus)).status ==
        0);
    CHECK(bleu(folder, "") > 80);
    if (system == "labeling") CHECK(bleu(folder, "--search branch-and-bound --deadline 1000") > 80);
    CHECK(testing::shell(folder,
                         "graft tune --model model --source $SAMPLE/dev.en.conllu --reference "
                         "$SAMPLE/dev.fr.txt --rounds 1")
              .status == 0);
  }
}

}  // namespace graft::ghkm_program_tests
