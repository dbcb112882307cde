// Programs whose features learn, and a program with a system and a reader of its own.
#include "support/every_system.hpp"

namespace learning_programs {

using namespace graft::testing;

TEST_CASE("a feature that learns is trained, tuned and explained with every system") {
  const ScratchFolder folder;
  output_of(folder, any_system(), R"(
    graft() { learned_feature "$@"; }
    train m --jump-prior-count 3
    grep -q '"jump-prior-count": "3"' m/model.json; grep -q learned-jumps.bin m/model.json
    graft tune --model m --source $SAMPLE/dev.en.conllu --reference $SAMPLE/dev.fr.txt --rounds 1 --nbest 5 --beam 5
    grep -q '"learned"' m/weights.json
    graft translate --model m --input $TEST --nbest 1 >out; grep -qE ' learned= -?[0-9]+\.[0-9]' out
    graft explain --model m --input $TEST --output page.html; grep -q learned page.html)");
}

TEST_CASE("a feature is trained into a model that exists as it would have been with the model") {
  const ScratchFolder folder;
  const std::string into = R"(
    into() { learned_feature train --into --source $SOURCE --target $TARGET --align $LINKS --model "$@"; }
  )";
  CHECK_THAT(
      refusal_of(folder, "treelet", "train m --lowercase; learned_feature translate --model m --input $TEST"),
      mentions("m: this model has no learned-jumps.bin") && mentions("--into"));
  output_of(folder, "treelet", into + R"(echo kept >m/notes; into m --jump-prior-count 2
    graft() { learned_feature "$@"; }; train whole --lowercase --jump-prior-count 2
    echo kept >whole/notes; diff -r m whole)");
  CHECK_THAT(refusal_of(folder, "treelet", into + "into m --jump-prior-count 0", 2),
             mentions("jump-prior-count"));
  CHECK_THAT(refusal_of(folder, "treelet", "train m --into", 2), mentions("this program has none"));

  CHECK_THAT(succeeding(folder, "treelet", "graft translate --model m --input $TEST").err,
             mentions("no feature that reads learned-jumps.bin"));
  CHECK_THAT(refusal_of(folder, "treelet", R"(
    learned_feature tune --model m --source $SAMPLE/dev.en.conllu --reference $SAMPLE/dev.fr.txt --rounds 1
    graft translate --model m --input $TEST)"),
             mentions("'learned', and passes over learned-jumps.bin"));
  CHECK_THAT(refusal_of(folder, "treelet",
                        "rm m/learned-jumps.bin; learned_feature translate --model m --input $TEST"),
             mentions("m/learned-jumps.bin"));
}

TEST_CASE("the example of a system with its own tree and reader runs every command") {
  const ScratchFolder folder;
  const std::string start = R"(graft() { custom_system "$@"; }
    chunks() { awk -F '\t' '/^[0-9]+\t/ { printf "%s%s%s", $4 == "DET" ? "[ " : "", $2, open && $4 == "NOUN" ? " ] " : " "
      open = $4 == "DET" || (open && $4 != "NOUN") } /^$/ { print "" }' "$1"; }
    SOURCE=train.chunks
  )";
  const std::string output = output_of(folder, "chunks", start + R"(
    for part in train dev test; do chunks $SAMPLE/$part.en.conllu >$part.chunks; done; grep -q '\[' test.chunks
    train m --threads 2; train again --threads 1; diff -r m again; test -f m/learned-context-lexicon.bin
    graft train --system chunks --source train.chunks --target $TARGET --model aligned --lowercase
    graft tune --model m --source dev.chunks --reference $SAMPLE/dev.fr.txt --rounds 2
    graft explain --model m --input test.chunks --output page.html; grep -q reversals page.html
    printf '[ the cat ]\n\nZork\n' | graft translate --model m)");
  CHECK(output == "le chat\n\nZork\n");
  const Outcome unclosed = with_model(folder, "chunks", start + R"(printf '[ the\n[ the cat ]\n' >bad
    graft translate --model m --input bad)");
  CHECK(unclosed.status == 1);
  CHECK(unclosed.out == "\nle chat\n");
  CHECK_THAT(unclosed.err, mentions("bad:1: a [ is not closed"));
  CHECK_THAT(refusal_of(folder, "chunks", start + "sed -i '3s/$/ ]/' train.chunks; train m"),
             mentions("train.chunks:3: a ] closes no group"));
  CHECK_THAT(refusal_of(folder, "chunks", start + "train m --raw", 2), mentions("cannot take --raw"));
}

TEST_CASE("the tree transform that a model stores is applied to trees and to forests") {
  const ScratchFolder folder;
  output_of(folder, GENERATE("treelet", "template"), R"(
    train raised --function-heads det; train plain
    graft translate --model raised --input $TEST | diff - $SAMPLE/test.fr.txt
    if cmp -s {raised,plain}/tables.bin; then exit 1; fi
    graft translate --model raised --input $TEST --nbest 3 --parses forest >trees
    graft translate --model raised --input $TEST --nbest 3 --format conllu-nbest | diff - trees
    sed -i 's/"function-heads": "det"/"function-heads": ""/' raised/model.json
    if graft translate --model raised --input $TEST --nbest 3 --parses forest | cmp -s - trees; then exit 1; fi)");
}

}  // namespace learning_programs
