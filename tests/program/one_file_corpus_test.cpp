// --corpus, and how the commands pair the sentences of two files.
#include "support/every_system.hpp"

namespace one_file_corpus {

using namespace graft::testing;

/// `join_as FORMAT PART` writes that part of the sample corpus as one file. The formats that name their
/// languages have French first.
const std::string joining = R"(
  join_as() {
    paste $SAMPLE/$2.{en,fr} | case $1 in
      tabs) cat ;;
      bars) sed 's/\t/ ||| /' | gzip ;;
      csv) echo 'French,English'; sed -E 's/(.*)\t(.*)/"\2","\1"/' ;;
      json) sed -E 's/(.*)\t(.*)/{"translation": {"fra": "\2", "eng": "\1"}}/; s/é/e\\u0301/g' ;;
      po) printf 'msgid ""\nmsgstr "Language: en\\n"\n'; sed -E 's/(.*)\t(.*)/\nmsgid "\2"\nmsgstr "\1"/' ;;
      tmx) { echo '<?xml version="1.0" encoding="UTF-16"?><tmx><body>'
             sed -E 's|(.*)\t(.*)|<tu><tuv xml:lang="fr-FR"><seg>\2</seg></tuv><tuv xml:lang="EN"><seg>\1</seg></tuv></tu>|'
             echo '</body></tmx>'; } | iconv -f utf-8 -t utf-16 ;;
    esac
  }
  languages='--source-language en --target-language fr'
)";

TEST_CASE("a corpus in one file trains, tunes and aligns as it does in two") {
  const ScratchFolder folder;
  const Outcome outcome = succeeding(folder, "", joining + R"(
    graft train --system hiero --raw --source $SAMPLE/train.en --target $SAMPLE/train.fr $languages --model two
    graft align --source $SAMPLE/train.en --target $SAMPLE/train.fr >links 2>/dev/null
    for format in tabs bars csv json po tmx; do
      join_as $format train | graft train --system hiero --raw --corpus - $languages --model $format
      diff -r two $format
    done
    graft align --corpus <(join_as tmx train) $languages 2>/dev/null | diff - links
    graft tune --model two --source $SAMPLE/dev.en --reference $SAMPLE/dev.fr --rounds 1
    graft tune --model json --corpus <(join_as json dev) --rounds 1
    forget_dev_names two json; diff -r two json)");
  CHECK_THAT(outcome.err, !mentions("warning"));
}

TEST_CASE("a corpus in one file may hold trees, and its errors name its own lines") {
  const ScratchFolder folder;
  folder.write("trees", "fr\ten\n\nchat\t(S (N cat))\nchien\t(S (N dog))\n");
  const std::string training =
      "graft train --system tree-to-string --corpus trees --source-language en --target-language fr --model "
      "m; ";
  CHECK(output_of(folder, "", training + "echo '(S (N dog))' | graft translate --model m") == "chien\n");
  CHECK_THAT(refusal_of(folder, "", "printf 'vache\\t(S (N cow)\\n' >>trees; " + training),
             mentions("trees:5: the tree is truncated"));
  for (const std::string flags : {"--corpus trees --source trees", "--source trees", ""})
    CHECK_THAT(refusal_of(folder, "", "graft train --system hiero --model m " + flags, 2),
               mentions("--corpus"));
}

TEST_CASE("score and tune pair test sets by their documents, and take each translator as a reference") {
  const ScratchFolder folder;
  CHECK_THAT(output_of(folder, "hiero", R"(
    sgml() { awk -v who=$2 '{ print "<doc sysid=" who " docid=d" NR "><seg id=1>" $0 "</seg></doc>" }' $1; }
    cp -r "$M" plain; cp -r "$M" sets; sed 's/^le/un/' $SAMPLE/dev.fr.txt >other
    graft tune --model plain --source $SAMPLE/dev.en --reference $SAMPLE/dev.fr.txt --reference other --rounds 1
    graft tune --model sets --source <(sgml $SAMPLE/dev.en s) --rounds 1 \
      --reference <(sgml $SAMPLE/dev.fr.txt a | tac; sgml other b)
    forget_dev_names plain sets; diff -r plain sets
    graft score --reference <(sgml other a) <(sgml other b | tac))"),
             mentions("100.00"));
}

TEST_CASE("blank lines at the end of a reference, an output or a file of constraints change nothing") {
  const ScratchFolder folder;
  output_of(folder, "hiero", R"(
    padded() { cat $1; echo; echo; }
    reference=$SAMPLE/test.fr.txt
    graft score --reference $reference "$M.expected" >scores
    graft score --reference <(padded $reference) "$M.expected" | diff - scores
    graft score --reference $reference <(padded "$M.expected") | diff - scores
    printf '{"forbid": ["chat"]}\n\n{}\n\n' >wishes
    graft translate --model "$M" --input $SAMPLE/test.en --constraints wishes >out
    graft translate --model "$M" --input $SAMPLE/test.en --constraints <(padded wishes) | diff - out
    padded $SAMPLE/test.en | graft translate --model "$M" --constraints wishes | diff - <(padded out))");
}

}  // namespace one_file_corpus
