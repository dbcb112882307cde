// train, tune and translate, as a user runs them.
#include <nlohmann/json.hpp>

#include "support/catch.hpp"
#include "support/program.hpp"

namespace pipeline {

using namespace graft::testing;

const std::string corpus = " --source $SAMPLE/train.en.conllu --target $SAMPLE/train.fr.txt --model m";
const std::string train = "graft train --system treelet --align $SAMPLE/train.align" + corpus;
const std::string translate = "graft translate --model m --input $SAMPLE/test.en.conllu";
const std::string tune = "graft tune --model m --source $SAMPLE/dev.en.conllu --reference ";

std::string reference() { return read_file(GRAFT_SOURCE_DIR "/examples/sample/test.fr.txt"); }

std::string succeeds(const ScratchFolder& folder, const std::string& command) {
  const Outcome outcome = shell(folder, "set -e -o pipefail\n" + command);
  INFO(command << '\n' << outcome.err);
  REQUIRE(outcome.status == 0);
  return outcome.out;
}

std::string fails(const ScratchFolder& folder, const std::string& command, int status) {
  const Outcome outcome = shell(folder, command);
  INFO(command << '\n' << outcome.err);
  CHECK(outcome.status == status);
  return outcome.err;
}

TEST_CASE("the sample corpus trains, moves and translates, with given links or graft's own") {
  const ScratchFolder folder;
  succeeds(folder, GENERATE(true, false) ? train : "graft train --system treelet" + corpus);
  CHECK(succeeds(folder, "mv m moved; gzip <$SAMPLE/test.en.conllu | graft translate --model moved") ==
        reference());
}

TEST_CASE("models, weights and n-best lists are the same bytes on one thread and on three") {
  const ScratchFolder folder;
  const std::string system = GENERATE("treelet", "template", "tree-to-string");
  for (const std::string threads : {" --threads 1", " --threads 3"}) {
    std::string script = "graft train --system " + system;
    script.append(corpus).append(threads).append("\n");
    script.append(tune).append("$SAMPLE/dev.fr.txt --rounds 2").append(threads).append("\n");
    script.append(translate)
        .append(" --nbest 5")
        .append(threads)
        .append(" >m/nbest\nmv m m")
        .append(1, threads.back());
    succeeds(folder, script);
  }
  succeeds(folder, "test -s m1/nbest; diff -r m1 m3");
}

TEST_CASE("n-best lines and JSON carry features that sum to the score") {
  const ScratchFolder folder;
  succeeds(folder, train);
  const std::string lines = succeeds(folder, translate + " --nbest 3");
  CHECK(std::ranges::count(lines, '\n') == 12);
  CHECK(lines.starts_with("0 ||| le chat noir mange une pomme rouge . ||| lm= -"));

  const auto weights = nlohmann::json::parse(read_file(folder / "m/weights.json"))["weights"];
  const auto first = nlohmann::json::parse(succeeds(folder, translate + " --json --nbest 3 | sed -n 1p"));
  CHECK(first["text"] == "le chat noir mange une pomme rouge .");
  REQUIRE(first["translations"].size() == 3);
  CHECK(first["translations"][0]["alignment"][1] == nlohmann::json{1, 2});
  for (const auto& translation : first["translations"]) {
    double total = 0;
    for (const auto& [name, value] : translation["features"].items())
      total += weights.value(name, 0.0) * value.get<double>();
    CHECK(total == Approx(translation["score"].get<double>()).margin(1e-4));
  }
}

TEST_CASE("tuning mends bad weights, and a failed run leaves them alone") {
  const ScratchFolder folder;
  succeeds(folder, train);
  const auto set_weights = [&](const std::string& weights) {
    folder.write("m/weights.json",
                 R"({"format": "graft-weights", "version": 1, "weights": {)" + weights + "}}");
  };
  set_weights(R"("lm": 0.1, "words": 0.05, "precedence": -0.1)");
  const auto bleu = [&] {
    return nlohmann::json::parse(
               succeeds(folder, translate + " | graft score --json --reference $SAMPLE/test.fr.txt"))["bleu"]
        .get<double>();
  };
  const double untuned = bleu();
  succeeds(folder, tune + "$SAMPLE/dev.fr.txt --optimizer mert --step 1");
  CHECK(bleu() > untuned + 5);

  set_weights(R"("lostcopies": 0, "straycopies": 0, "guessedwords": 0, "guessodds": 0, "unpairedmarks": 0)");
  const std::string before = read_file(folder / "m/weights.json");
  CHECK_THAT(fails(folder, tune + "$SAMPLE/dev.fr.txt", 1), mentions("all zero"));
  CHECK_THAT(fails(folder, tune + "$SAMPLE/test.fr.txt", 1),
             mentions("has 8 sentences") && mentions("has 4"));
  CHECK(read_file(folder / "m/weights.json") == before);

  set_weights(R"("lmm": 1)");
  CHECK_THAT(fails(folder, translate, 1),
             mentions("weights.json: this program lacks features that the model has weights for: 'lmm'"));
}

TEST_CASE("a bad sentence costs only its own line") {
  const ScratchFolder folder;
  succeeds(folder, train);
  const std::string cat = "1\tcat\t_\tNOUN\tNN\t_\t0\troot\t_\t_\n\n";
  folder.write("in", cat + "1\tcat\t_\tNOUN\tNN\t_\t7\troot\t_\t_\n\n" + cat);
  const Outcome outcome = shell(folder, "graft translate --model m --input in");
  CHECK(outcome.status == 1);
  CHECK(outcome.out == "chat\n\nchat\n");
  CHECK_THAT(outcome.err, mentions("in:3: "));
}

TEST_CASE("mistakes are named, and leave the earlier model whole") {
  const ScratchFolder folder;
  succeeds(folder, train + "; echo mine >m/notes; cp -r m before; mkdir other; echo mine >other/file");
  const std::string start = "graft train --system treelet --model m --source $SAMPLE/train.en.conllu ";
  CHECK_THAT(fails(folder, start + "--target $SAMPLE/dev.fr.txt", 1),
             mentions("36 sentences") && mentions("has 8"));
  CHECK_THAT(fails(folder, start + "--target nowhere", 1), mentions("nowhere: cannot open"));
  CHECK_THAT(fails(folder,
                   "sed '3s/$/ 40-1/' $SAMPLE/train.align >bad; " + start +
                       "--target $SAMPLE/train.fr.txt --align bad",
                   1),
             mentions("bad:3: the link 40-1"));
  CHECK_THAT(fails(folder, "ulimit -f 4; " + train, 1), mentions("cannot write"));
  CHECK_THAT(fails(folder, train + " --max-size 0", 2), mentions("max-size takes 1 to"));
  CHECK_THAT(fails(folder, "graft train --system treelets" + corpus, 2), mentions("--system takes"));
  CHECK_THAT(fails(folder, "echo a cat | graft translate --model m", 1),
             mentions("plain text") && mentions("CoNLL-U"));
  CHECK_THAT(fails(folder, "graft translate --model other", 1), mentions("not a model folder"));
  CHECK_THAT(fails(folder, "graft train --system treelet --source x --target y --model other", 1),
             mentions("not replaced"));
  CHECK(succeeds(folder, "diff -r m before; ls") == "bad\nbefore\nm\nother\n");
  CHECK(succeeds(folder, train + " --max-size 2; cat m/notes") == "mine\n");
}

}  // namespace pipeline
