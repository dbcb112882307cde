// Imported grammars and lattices through the program.
#include <nlohmann/json.hpp>

#include "support/every_system.hpp"

namespace hiero_program {

using namespace graft::testing;

TEST_CASE("import --grammar takes several files, and leaves no model after a fault") {
  const ScratchFolder folder;
  folder.write("one", "[X] ||| [X,1] of [X,2] ||| [2] de [1] ||| p=-1\n");
  folder.write("two", "[X] ||| a ||| un ||| p=-2\n");
  folder.write("lm", "\\data\\\nngram 1=4\n\\1-grams:\n-3 <unk>\n0 <s>\n-1 </s>\n-1 un\n\\end\\\n");
  folder.write("weights", "p 1\nLanguageModel 2\nPassThrough -4\nGlue -1\nWordPenalty 0\n");
  const std::string import = "graft import --grammar one --grammar two --lm lm --weights weights --model ";
  const Outcome good =
      succeeding(folder, "hiero", import + "m; echo b of a | graft translate --model m --nbest 1");
  CHECK_THAT(good.out, mentions("0 ||| un de b ||| ") && mentions("||| -23\n"));
  CHECK(good.err.empty());
  CHECK_THAT(refusal_of(folder, "hiero", "echo '[X] ||| [X] ||| a' >>two;" + import + "n"),
             mentions("two:2: "));
  CHECK_FALSE(std::filesystem::exists(folder / "n"));
  CHECK_THAT(refusal_of(folder, "hiero", import + "n --binarise left", 2), mentions("goes with --rules"));
}

TEST_CASE("a lattice of one path is translated as its sentence is, and the arcs' values choose among paths") {
  const ScratchFolder folder;
  folder.write("path", "((('the',1),),(('black',1),),(('cat',1),),)\n");
  folder.write("choice", "((('the',0,1),('the',0,2),),(('black',0,1),),(('cat',1,1),('dog',-1,1),),)\n");
  const std::string system = GENERATE("hiero", "transfer");
  const Outcome outcome = succeeding(folder, system, R"(
    echo the black cat | graft translate --model "$M" --nbest 5 >expected
    graft translate --model "$M" --nbest 5 --input path | diff - expected
    graft translate --model "$M" --input choice --json >unweighted
    graft explain --model "$M" --input choice --output page
    for weight in 20 -20; do
      rm -rf m; cp -r "$M" m; sed -i "s/\"lm\":/\"LatticeCost_0\": $weight, &/" m/weights.json
      graft translate --model m --format plf --input choice | grep -o 'chat\|chien'
    done)");
  CHECK(outcome.out == "chat\nchien\n");
  CHECK_THAT(outcome.err, mentions("choice: the values on its arcs count for nothing"));
  CHECK(nlohmann::json::parse(read_file(folder / "unweighted"))["translations"][0]["features"].contains(
      "LatticeCost_0"));
}

TEST_CASE("tuning on lattices weighs their arcs, and a bad lattice costs its own line") {
  const ScratchFolder folder;
  folder.write("dev",
               "((('the',1),),(('cat',1,1),('dog',0,1),),(('sleeps',1),),(('.',1),),)\n"
               "((('the',1),),(('cat',0,1),('dog',1,1),),(('sleeps',1),),(('.',1),),)\n");
  folder.write("references", "le chat dort .\nle chien dort .\n");
  output_of(folder, "hiero",
            R"(train m; graft tune --model m --source dev --reference references --mira-step 1
    graft translate --model m --input dev | diff - references)");
  const Outcome outcome =
      with_model(folder, "hiero", R"(sed '1s/,1),/,0),/' dev | graft translate --model m)");
  CHECK(outcome.status == 1);
  CHECK(outcome.out == "\nle chien dort .\n");
  CHECK_THAT(outcome.err, mentions("standard input:1: ") && mentions("cycle"));
  CHECK_THAT(refusal_of(folder, "treelet", R"(graft translate --model "$M" --input dev)"),
             mentions("dev:1: these are lattices"));
}

}  // namespace hiero_program
