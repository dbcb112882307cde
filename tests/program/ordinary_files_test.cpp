// Files as people really save them give the same results as clean ones, in every command and system.
#include "support/every_system.hpp"

namespace ordinary_files {

using namespace graft::testing;

/// `run_every_way` saves the folder `in` in other ways, all with decomposed accents, and compares what
/// `run FOLDER RESULTS` makes of each with the results in `clean`.
const std::string resaving = R"(
  resave() {
    sed 's/é/e\xCC\x81/g' | case $1 in
      gzip) { dd bs=1 count=40 status=none | gzip; gzip; } ;;
      windows) sed 's/$/\r/; 1~3s/^/\xEF\xBB\xBF/' ;;
      utf16) iconv -f utf-8 -t utf-16 ;;
      utf16be) { printf '\xFE\xFF'; iconv -f utf-8 -t utf-16be; } | gzip ;;
      blanks) sed '/\t/!s/ / \t /g; s/$/ \t/' | head -c -1 ;;
    esac
  }
  run_every_way() {
    for way in gzip windows utf16 utf16be blanks; do
      mkdir in.$way
      for file in in/*; do resave $way <$file >in.$way/${file##*/}; done
      run in.$way $way
      diff -r clean $way
    done
  }
  mkdir in; cp $SAMPLE/*.* in; sed -i 's/noir/foncé/' in/*
)";

TEST_CASE("training, tuning and translating do not depend on how the files were saved") {
  const ScratchFolder folder;
  output_of(folder, any_system(), resaving + R"(
    run() {
      SOURCE=$1/train.en.conllu TARGET=$1/train.fr.conllu LINKS=$1/train.align train $2
      graft tune --model $2 --source $1/dev.en.conllu --reference $1/dev.fr.txt --rounds 1; forget_dev_names $2
      graft translate --model $2 --nbest 3 <$1/test.en.conllu >$2/nbest
    }
    run in clean
    test -s clean/nbest
    run_every_way)");
}

TEST_CASE("nor do align, lm, import, explain and score") {
  const ScratchFolder folder;
  folder.write("rules", "NN ( \"cat\" ) ||| \"félin\" ||| p=1\nDT ( \"the\" ) ||| \"le\" ||| p=1\n");
  folder.write("weights", "p=1 lm=1\nlmunk=0 unk=-1\n");
  folder.write("output", "le chat foncé mange une pomme .\nun chien dort .\nle chat .\nun homme .\n");
  output_of(folder, "tree-to-string", resaving + R"(
    run() {
      mkdir $2
      graft align --source $1/train.en.conllu --target $1/train.fr.txt >$2/links
      graft lm train --order 3 --text $1/train.fr.txt --output $2/arpa
      graft lm score --lm $1/arpa --input $1/dev.fr.txt >$2/scores
      graft import --rules $1/rules --weights $1/weights --lm $1/arpa --model $2/model
      graft explain --model "$M" --input $1/test.en.conllu --output $2/page
      # As in sacreBLEU, chrF counts a decomposed accent as a character.
      graft score --reference $1/test.fr.txt $1/output | grep -v chrF >$2/bleu
    }
    cp rules weights output in
    graft lm train --order 3 --text in/train.fr.txt --output in/arpa
    run in clean
    run_every_way)");
}

TEST_CASE("range lines, empty nodes and comments change no translation, and a form with spaces is one word") {
  const ScratchFolder folder;
  folder.write("spaced", word_line(1, "26 000", 0) + '\n');
  CHECK(output_of(folder, any_system(), R"(
    sed 's/^2\t/2-3\tdu\t_\t_\t_\t_\t_\t_\t_\t_\n&/; s/^4\t/3.1\tgap\t_\tX\t_\t_\t_\t_\t_\t_\n&/; s/^1\t/# note\n&/' $TEST |
      graft translate --model "$M" | diff - "$M.expected"
    graft translate --model "$M" --input spaced)") == "26\u00A0000\n");
}

TEST_CASE("pretty-printed trees translate as those on one line do, and a failed parse keeps its place") {
  const ScratchFolder folder;
  const std::string system = GENERATE("tree-to-string", "labeling", "transfer");
  folder.write("flat", "(ROOT (NP (DT the) (JJ black) (NN cat)))\n(())\n(ROOT (NP (DT a) (NN dog)))\n");
  folder.write("pretty",
               "( (NP\n    (DT the) (JJ black)\n    (-NONE- *) (NN cat)))\n\n()\n\n(TOP\n  (NP (DT a)\n    "
               "(NN dog)))");
  const std::string flat = output_of(folder, system, R"(graft translate --model "$M" --input flat)");
  CHECK_THAT(flat, mentions("chat") && mentions("\n\n") && mentions("chien"));
  CHECK(output_of(folder, system, R"(graft translate --model "$M" --input pretty)") == flat);
}

TEST_CASE("a model trained with --lowercase lowers its corpus, its references and all later input") {
  const ScratchFolder folder;
  const Outcome outcome = succeeding(folder, any_system(), R"(
    upper() { LC_ALL=C.UTF-8 sed -E 's/^([0-9]+\t)([^\t]+)/\1\U\2/; /\t/!s/^[^#].*/\U&/' $SAMPLE/$1; }
    for file in train.{en,fr}.conllu dev.en.conllu dev.fr.txt test.en.conllu; do upper $file >$file; done
    train small
    SOURCE=train.en.conllu TARGET=train.fr.conllu train large --lowercase
    graft tune --model small --source $SAMPLE/dev.en.conllu --reference $SAMPLE/dev.fr.txt --rounds 1
    graft tune --model large --source dev.en.conllu --reference dev.fr.txt --rounds 1
    forget_dev_names small large; diff -r -x model.json small large
    graft translate --model small --input $TEST >out; graft translate --model large --input test.en.conllu | diff - out
    graft translate --model "$M" --lowercase --input test.en.conllu | diff - "$M.expected")");
  CHECK_THAT(outcome.err, !mentions("--lowercase"));
}

TEST_CASE("--lowercase follows Unicode, and reaches the other commands") {
  const ScratchFolder folder;
  folder.write("large", "ΟΔΟΣ ΣΑΣ , ÉTÉ İYİ\n");
  folder.write("small", "οδος σας , été iyi\n");
  CHECK_THAT(output_of(folder, "transfer", R"(
    graft translate --model "$M" --lowercase --input large | tr ' ' '\n' | sort | diff - <(tr ' ' '\n' <small | sort)
    graft lm train --text small --output arpa
    graft lm train --lowercase --text large --output - | diff - arpa
    graft lm score --lm arpa <small >scores; graft lm score --lm arpa --lowercase <large | diff - scores
    sed '1~2s/.*/\U&/' $SAMPLE/train.fr.txt >mixed
    graft align --source $SOURCE --target $TARGET >links; graft align --lowercase --source $SOURCE --target mixed | diff - links
    # As in sacreBLEU, the dotted capital I becomes an i with a combining dot in a score.
    sed 's/iyi/i\xCC\x87yi\xCC\x87/' small | graft score --lowercase --reference large)"),
             mentions("BLEU    100.00"));
}

TEST_CASE("any token survives training, saving and translating") {
  const ScratchFolder folder;
  const std::vector<std::string> odd{"|||", "[x]", "(", "\"", "x0", "#", "<s>", "</s>", "<unk>"};
  std::string source;
  std::string target;
  std::string links;
  std::string expected;
  for (std::size_t i = 0; i < odd.size(); ++i) {
    const std::string& next = odd[(i + 1) % odd.size()];
    source += word_line(1, odd[i], 0) + '\n';
    target += word_line(1, next, 0) + '\n';
    links += "0-0\n";
    expected += next + '\n';
  }
  folder.write("source", source);
  folder.write("target", target);
  folder.write("links", links);
  const std::string system = any_system();
  CHECK(output_of(folder, system,
                  "graft train --system $S --source source --target target --align links --model m\n"
                  "graft translate --model m --input source") == expected);
  CHECK_THAT(output_of(folder, system, "graft translate --model m --input source --nbest 1"),
             mentions("8 ||| &#124;&#124;&#124; ||| "));
}

TEST_CASE("unedited treebank files translate, a line for each sentence") {
  const auto wild = corpus_file("data/wild");
  if (!wild) return;
  const ScratchFolder folder;
  const std::string system = any_system();
  std::size_t files = 0;
  for (const auto& file : std::filesystem::directory_iterator(*wild)) {
    const bool is_conllu = file.path().extension() == ".conllu";
    if (!is_conllu && (file.path().extension() != ".ptb" || system == "treelet" || system == "template"))
      continue;
    ++files;
    const std::string in = " '" + file.path().string() + "'";
    CHECK(
        output_of(folder, system, R"(graft translate --model "$M" --beam 2 --input)" + in + " | grep -c .") ==
        output_of(folder, system, (is_conllu ? R"(grep -P '^1\t')" : "grep -o '(ROOT'") + in + " | wc -l"));
  }
  CHECK(files >= 3);
}

}  // namespace ordinary_files
