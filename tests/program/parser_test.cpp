// graft parser train, graft parse, and the tree systems from plain text.
#include "support/every_system.hpp"

namespace parser_commands {

using namespace graft::testing;

/// $PARSER is the stored parser, and `from_text FOLDER [OPTIONS]` trains on the sample's raw text with it.
std::string with_parser(const std::string& script) {
  return R"(PARSER=${M%/v1/*}/v1/parser.bin
    from_text() { graft train --system $S --raw --parser "$PARSER" --source $SAMPLE/train.en --target $SAMPLE/train.fr --model "$@"; }
  )" + script;
}

TEST_CASE("a stored parser, and a stored model that carries one, give their stored output") {
  const ScratchFolder folder;
  output_of(folder, "treelet", with_parser(R"(
    graft parse --parser "$PARSER" --raw --input $SAMPLE/test.en | diff - "${PARSER%.bin}.expected"
    M=${M%/v1/*}/v3/treelet-parser
    graft translate --model "$M" --input $SAMPLE/test.en | diff - "$M.expected")"));
}

TEST_CASE("a model that carries a parser translates forests, and says which parse won") {
  const ScratchFolder folder;
  const std::string system = GENERATE("treelet", "template", "tree-to-string");
  output_of(folder, system, with_parser(R"(
    from_text m
    translate() { graft translate --model m --input $SAMPLE/test.en "$@"; }
    translate --parses forest --min-arc 1 --nbest 3 | sed 's/ parse= 0//' | diff - <(translate --nbest 3)
    graft tune --model m --source $SAMPLE/dev.en --reference $SAMPLE/dev.fr --parses forest --min-arc 0 --rounds 1
    grep -q '"parses": "forest"' m/weights.json
    # With a reward for unlikely parses, the best one cannot win.
    sed -i 's/"parse":[^,]*/"parse": -5/' m/weights.json
    translate --json >json; grep -q '"parse_changes":\["' json
    translate --json --parses best >json; test $(grep -c parse_changes json) = 0
    graft explain --model m --input $SAMPLE/test.en --output page; grep -q 'Another parse than the best won' page
    graft parse --parser "$PARSER" --raw --nbest 3 --input $SAMPLE/test.en >kbest
    graft translate --model m --input kbest --format conllu-nbest --json >json
    test $(grep -c '"parse_changes":\["' json) = $(wc -l <$SAMPLE/test.en))"));
}

TEST_CASE("Egret's forests are translated once an option says how") {
  const ScratchFolder folder;
  const std::string translate =
      R"(graft translate --model "$M" --input "${M%/models/*}/fuzz/seeds/forest/egret" --nbest 1)";
  CHECK_THAT(refusal_of(folder, "tree-to-string", translate), mentions("egret:1: these are forests"));
  CHECK_THAT(output_of(folder, "tree-to-string", translate + " --format egret"), mentions("parse= "));
  CHECK_THAT(output_of(folder, "tree-to-string", translate + " --parses best"), !mentions("parse= "));
}

TEST_CASE("parser train reports dev scores, which parser score repeats, under any limit on memory") {
  const ScratchFolder folder;
  const Outcome outcome = succeeding(folder, "treelet", R"(
    learn() { graft parser train --treebank - --width 16 --layers 1 --epochs 2 --output "$@"; }
    learn one --dev $SAMPLE/dev.en.conllu <$SOURCE
    gzip <$SOURCE | learn other --memory 200M --threads 1 2>/dev/null
    cmp one other
    graft parser score --parser one --treebank $SAMPLE/dev.en.conllu)");
  CHECK_THAT(outcome.err, mentions("36 trees with 289 words") && mentions("epoch 2 of 2: loss"));
  CHECK_THAT(outcome.out, mentions(" on the treebank's 68 tokens\n") && mentions(" on graft's 68 tokens\n"));
  CHECK(outcome.err.ends_with(", dev " + outcome.out.substr(0, outcome.out.find(" on ")) + '\n'));
}

TEST_CASE("the parser's commands refuse the wrong files, and lose none") {
  const ScratchFolder folder;
  const auto refusal = [&](const std::string& script, int status = 1) {
    return refusal_of(folder, "treelet", with_parser(script), status);
  };
  CHECK_THAT(refusal(R"(awk -F'\t' -v OFS='\t' 'NF { $7 = "_" } 1' $SOURCE >tagged
                        graft parser train --treebank tagged --output parser)"),
             mentions("tagged:1: no word has a head"));
  CHECK_THAT(refusal("graft parser train --treebank $SOURCE --output absent/parser"),
             mentions("absent/parser"));
  CHECK_THAT(refusal("graft parser train --treebank tagged --output tagged", 2), mentions("same file"));
  CHECK_THAT(refusal("graft parse --parser tagged"), mentions("tagged: this is not a parser"));
  CHECK_THAT(refusal("train m --parser tagged"), mentions("tagged: this is not a parser"));
  CHECK(output_of(folder, "treelet", "ls") == "tagged\n");
}

TEST_CASE("parse keeps the words, multiword tokens, comments and sentence breaks of CoNLL-U") {
  const ScratchFolder folder;
  const std::string text =
      "# sent_id = a\n1\tthe\t_\n2-3\tcafe\u0301s\t_\n2\tcafe\u0301\t_\n3\ts\t_\n4\t.\tSpaceAfter=No\n\n"
      "# text =\n\n1\tcat.\t_\n\n";
  folder.write("words", text);
  CHECK(output_of(folder, "treelet", with_parser(R"(
    sed 's/\t\([^\t]*\)$/\t_\t_\t_\t_\t_\t_\t_\t\1/' words | graft parse --parser "$PARSER" | cut -f 1,2,10)")) ==
        text);
}

TEST_CASE("parse splits raw text as the models do, and a bad line costs only itself") {
  const ScratchFolder folder;
  folder.write("input", "Don't use <a b='c'>os.path!\n\n\xFF\nAcme Cloud\n");
  const Outcome outcome = with_model(folder, "treelet", with_parser(R"(
    graft parse --parser "$PARSER" --raw --protect 'Acme Cloud' --input input | cut -f 1,2,10)"));
  CHECK(outcome.status == 1);
  CHECK_THAT(outcome.err, mentions("input:3: "));
  CHECK(outcome.out ==
        "# sent_id = 1\n# text = Don't use <a b='c'>os.path!\n1\tDon\tSpaceAfter=No\n2\t't\t_\n3\tuse\t_\n"
        "4\t<a␣b='c'>\tSpaceAfter=No\n5\tos.path\tSpaceAfter=No\n6\t!\t_\n\n"
        "# sent_id = 2\n# text =\n\n# sent_id = 3\n# text =\n\n"
        "# sent_id = 4\n# text = Acme Cloud\n1\tAcme␣Cloud\t_\n\n");
  CHECK_THAT(
      succeeding(folder, "treelet", with_parser(R"(graft parse --parser "$PARSER" <$SAMPLE/test.en)")).err,
      mentions("it looks untokenised") && mentions("give --raw"));
}

TEST_CASE("parse lists the best trees with their ranks and scores") {
  const ScratchFolder folder;
  CHECK(output_of(folder, "treelet", with_parser(R"(
    printf 'the cat sleeps\ncat\n' >input
    graft parse --parser "$PARSER" --input input --nbest 3 --output list
    graft parse --parser "$PARSER" --input input | sed -n 3,5p | diff - <(sed -n 5,7p list)
    grep parse_score list | head -n 3 | cut -d ' ' -f 4 | sort -cgr
    grep -e sent_id -e parse_rank list | cut -d ' ' -f 4 | xargs)")) == "1 1 1 2 1 3 2 1\n");
}

TEST_CASE("each system trains, tunes and translates from plain text as it does from the parser's trees") {
  const ScratchFolder folder;
  const std::string system = any_system();
  const Outcome outcome = succeeding(folder, system, with_parser(R"(
    [ $S != transfer ] || second="--target-parser $PARSER"
    from_text text $second
    for part in train dev test; do graft parse --parser "$PARSER" --raw <$SAMPLE/$part.en >$part.trees; done
    graft train --system $S --raw --source train.trees --target $SAMPLE/train.fr $second --model trees
    graft tune --model text --source $SAMPLE/dev.en --reference $SAMPLE/dev.fr --rounds 1 --beam 5
    graft tune --model trees --source dev.trees --reference $SAMPLE/dev.fr --rounds 1 --beam 5
    cmp text/tables.bin trees/tables.bin
    forget_dev_names text trees; cmp text/weights.json trees/weights.json
    graft translate --model trees --input test.trees >expected
    graft translate --model text --input test.trees | diff - expected
    graft translate --model text --input $SAMPLE/test.en | diff - expected
    echo 'The cat sleeps.' | graft explain --model text --output page.html
    grep -o 'As text: [^<]*' page.html)"));
  CHECK_THAT(outcome.out, mentions("chat") && mentions("dort"));
  CHECK((outcome.err.find("--parser has no effect") != std::string::npos) == (system == "hiero"));
}

TEST_CASE("a model of tokens with a parser takes tokens, trees and CoNLL-U without heads") {
  const ScratchFolder folder;
  CHECK(output_of(folder, "treelet", with_parser(R"(
    train m --parser "$PARSER"
    printf 'the black cat sleeps .\n\n' | graft translate --model m
    printf '1\tthe\t_\t_\t_\t_\t_\t_\t_\t_\n2\tdog\t_\t_\t_\t_\t_\t_\t_\t_\n' | graft translate --model m
    graft translate --model m --input $TEST >with
    train m
    graft translate --model m --input $TEST | diff - with
    ls m | grep -c parser || true)")) == "le chat noir dort .\n\nle chien\n0\n");
}

TEST_CASE("text without a parser is refused with the way to get one") {
  const ScratchFolder folder;
  CHECK_THAT(refusal_of(folder, "treelet", "SOURCE=$SAMPLE/train.en; train m --raw"),
             mentions("train.en:1: this is plain text") && mentions("graft parser train") &&
                 mentions("as --parser"));
  CHECK_THAT(refusal_of(folder, "transfer", with_parser("from_text m")),
             mentions("train.fr:1: this is plain text") && mentions("as --target-parser"));
  CHECK_THAT(refusal_of(folder, "treelet", R"(graft translate --model "$M" --input $SAMPLE/test.en)"),
             mentions("graft parser train") && mentions("train the model with --parser"));
  folder.write("brackets", "(S (NN cat))\n");
  CHECK_THAT(refusal_of(folder, "labeling", with_parser(R"(SOURCE=brackets; train m --parser "$PARSER")")),
             mentions("brackets:1: these are bracketed trees"));
}

}  // namespace parser_commands
