// The papers' presets, decoding options that a model stores, and the two kinds of help.
#include "support/every_system.hpp"

namespace presets {

using namespace graft::testing;

const std::string tune_m =
    "graft tune --model m --source $SAMPLE/dev.en.conllu --reference $SAMPLE/dev.fr.txt --rounds 1";

TEST_CASE("each paper's preset trains, tunes and translates, with none of graft's additions") {
  const ScratchFolder folder;
  const std::string system = GENERATE("treelet", "template", "transfer", "labeling");
  const std::string lists = output_of(folder, system, "train m --preset paper; " + tune_m + R"(
    grep -q '"preset": "paper"' m/model.json; test ! -e m/surface.bin
    graft translate --model m --input $TEST --nbest 1)");
  CHECK_THAT(lists,
             mentions("0 ||| ") && !mentions("classlm") && !mentions("context") && !mentions("copies"));
  CHECK_THAT(refusal_of(folder, system, "train m --preset paper --word-classes 8", 2), mentions("additions"));
}

TEST_CASE("an option beside a preset overrides it, and a system without a paper has none") {
  const ScratchFolder folder;
  CHECK_THAT(output_of(folder, "template", "train m --max-size 2 --preset paper; cat m/model.json"),
             mentions(R"("max-size": "2")") && mentions(R"("max-target-size": "14")"));
  CHECK_THAT(refusal_of(folder, "hiero", "train m --preset paper", 2), mentions("no option 'preset'"));
}

TEST_CASE("decoding options given to tune are stored, kept and overridden") {
  const ScratchFolder folder;
  output_of(folder, "treelet", "train m; " + tune_m + " --ordering monotone; " + tune_m + R"( --beam 7
    grep -q '"beam": "7"' m/weights.json; grep -q '"version": 2' m/weights.json
    list() { graft translate --model m --input $TEST --nbest 5 "$@"; }
    list >stored
    list --ordering monotone --beam 7 | cmp - stored
    list --ordering exhaustive >other
    if cmp -s other stored; then exit 1; fi
    sed -i 's/"7"/"none"/' m/weights.json)");
  CHECK_THAT(refusal_of(folder, "treelet", "graft translate --model m --input $TEST"),
             mentions("m/weights.json: among its options, beam takes"));
  CHECK_THAT(refusal_of(folder, "treelet", "graft translate --model m --top-k 0 --input $TEST", 2),
             mentions(" takes "));
}

TEST_CASE("help is short, and all of it can be had for one system") {
  const ScratchFolder folder;
  const auto help = [&](const std::string& call) { return output_of(folder, "treelet", "graft " + call); };
  CHECK(std::ranges::count(help("train --help"), '\n') < 30);
  CHECK_THAT(help("train --help"), mentions("--preset") && mentions("--help-all") && !mentions("--max-size"));
  CHECK_THAT(help("train --help-all"), mentions("--max-size") && mentions("--loose"));
  CHECK_THAT(help("train --system hiero --help-all"), !mentions("--max-size") && mentions("--loose"));
  CHECK_THAT(help("translate --help-all --system=treelet"), mentions("--top-k") && !mentions("--glue"));
}

}  // namespace presets
