// Models of earlier releases open, damaged ones are refused, and no failure loses one.
#include "support/every_system.hpp"

namespace stored_models {

using namespace graft::testing;

TEST_CASE("a version 1 model gives its stored output") {
  const ScratchFolder folder;
  output_of(folder, every_system(), R"(graft translate --model "$M" --input $TEST | diff - "$M.expected")");
}

TEST_CASE("a stored model of raw text gives its stored output") {
  const ScratchFolder folder;
  output_of(folder, "hiero-raw",
            R"(for model in "$M" "${M%/v1/*}/v3/$S"; do
    graft translate --model "$model" --input $SAMPLE/test.en | diff - "$model.expected"
  done)");
}

TEST_CASE("a model of a later version gives its stored output") {
  const ScratchFolder folder;
  const std::string model =
      GENERATE("v2/template", "v2/tree-to-string", "v2/treelet", "v2/labeling", "v2/transfer", "v3/template",
               "v2/hiero", "v3/treelet", "v3/tree-to-string", "v3/labeling", "v3/transfer", "v4/template",
               "v4/template-paper", "v3/hiero", "v3/treelet-learned");
  output_of(folder, model, R"(M=${M%/v1/*}/$S
    [ $S != v2/labeling ] || as_then='--rescore 10'
    # The default beam finds a better third translation than the stored one.
    [ $S != v2/hiero ] || as_then='--beam 8'
    # The stored list of the first sentence was cut short by the second pass.
    [ $S != v3/labeling ] || omit=3d
    graft translate --model "$M" --input $TEST --nbest 3 $as_then | cut -d'|' -f1-4 | sed "$omit" |
      diff -b - "$M.expected")");
}

TEST_CASE("a stored model with paired marks and a transliterator gives its stored output") {
  const ScratchFolder folder;
  output_of(folder, "hiero", R"(M=${M%/v1/*}/v2/hiero-scripts
    graft translate --model "$M" --input "$M.input" --nbest 2 | cut -d'|' -f1-4 | diff -b - "$M.expected")");
}

TEST_CASE("a damaged, foreign or newer model is refused by name") {
  const ScratchFolder folder;
  const std::string system = any_system();
  const auto refusal = [&](const std::string& damage) {
    return refusal_of(folder, system,
                      R"(rm -rf m; cp -r "$M" m; )" + damage + "; graft translate --model m --input $TEST");
  };
  const auto overwrite = [](const std::string& offset) {
    return R"(printf '\x63' | dd of=m/tables.bin bs=1 conv=notrunc status=none seek=)" + offset;
  };
  CHECK_THAT(refusal("truncate -s -100 m/tables.bin"),
             mentions("m/tables.bin: the file is truncated or corrupt"));
  CHECK_THAT(refusal("truncate -s 0 m/language.bin"),
             mentions("m/language.bin: the file is truncated or corrupt"));
  CHECK_THAT(refusal(overwrite("5003")), mentions("m/tables.bin: ") && mentions("checksum"));
  CHECK_THAT(refusal(overwrite("$((16 + ${#S}))")),
             mentions("m/tables.bin: format version 99") && mentions("upgrade"));
  CHECK_THAT(refusal("cp m/tables.bin m/language.bin"),
             mentions("m/language.bin: this is not a file of the kind"));
  CHECK_THAT(refusal("cp $TEST m/tables.bin"), mentions("m/tables.bin: this is not a graft binary file"));
  CHECK_THAT(refusal("rm m/weights.json"), mentions("m/weights.json: cannot open"));
  CHECK_THAT(refusal("sed -i '3s/:/;/' m/weights.json"),
             mentions("m/weights.json:3: this is not valid JSON"));
  CHECK_THAT(refusal(R"(sed -i 's/"lm":[^,]*/"lm": 1e300/' m/weights.json)"),
             mentions("m: ") && mentions("out of range"));
  CHECK_THAT(refusal(R"(sed -i 's/"version": 1/"version": 99/' m/model.json)"),
             mentions("model.json") && mentions("upgrade"));
}

/// Runs `change` on a copy m of the model `old`, with a fault at its first step of writing, then at its
/// second, and so on until it gets through. Prints whether each run left the old model or the new.
std::string outcomes_of_faults(const ScratchFolder& folder, const std::string& fault,
                               const std::string& change) {
  const std::string start =
      "library='" GRAFT_FAULTS_LIBRARY "' fault=" + fault + "; change() { " + change + "; }";
  return output_of(folder, "tree-to-string", start + R"(
    no_leftovers() { test $(find -name '*.graft-partial-*' | wc -l) = 0; }
    train old; echo mine >old/notes; sed -i 's/"lm":[^,]*/"lm": -0.2/' old/weights.json
    cp -r old m; change; mv m new
    for step in {1..40}; do
      rm -rf m; cp -r old m
      status=0
      ( export TMPDIR=$PWD GRAFT_FAULT=$fault GRAFT_FAULT_STEP=$step LD_PRELOAD=$library; change ) 2>said || status=$?
      if [ $fault = full ] && ((status != 0)); then ((status == 1)); grep -q 'No space left' said; no_leftovers; fi
      if diff -r -x '*.graft-partial-*' old m >/dev/null; then ((status != 0)); echo -n o; else diff -r new m; echo -n n; fi
      ((status != 0)) || break
    done
    ((status == 0))
    no_leftovers)");
}

TEST_CASE("a kill or a full disk at any step of train or tune leaves a whole model") {
  const ScratchFolder folder;
  const bool trains = GENERATE(true, false);
  const std::string outcomes =
      outcomes_of_faults(folder, GENERATE("kill", "full"),
                         trains ? "train m --compose 1"
                                : "graft tune --model m --source $SAMPLE/dev.en.conllu --reference "
                                  "$SAMPLE/dev.fr.txt --rounds 2 --beam 10");
  CHECK(outcomes.starts_with(trains ? "oooooooooooo" : "ooo"));
  CHECK(outcomes.ends_with('n'));
}

TEST_CASE("train replaces no file, and no folder that holds anything but a model") {
  const ScratchFolder folder;
  output_of(folder, "treelet", "mkdir other; echo {} >other/model.json; echo mine >file");
  CHECK_THAT(refusal_of(folder, "treelet", "train other"), mentions("other: this exists and is not a model"));
  CHECK_THAT(refusal_of(folder, "treelet", "train file"), mentions("file: this exists and is not a model"));
  CHECK_THAT(
      refusal_of(folder, "treelet",
                 "{ cat $SOURCE; yes '' | head -n 200000 || mkdir -p late/mine; } | SOURCE=- train late"),
      mentions("late: this exists and is not a model"));
  CHECK(output_of(folder, "treelet", "cat other/model.json file; ls late; ls -I 'late.saved-*'") ==
        "{}\nmine\nmine\nfile\nlate\nother\n");
}

}  // namespace stored_models
