// Every system guesses at unknown words and keeps literals, and its lists can be reranked.
#include <sstream>

#include "support/every_system.hpp"

namespace surface {

using namespace graft::testing;

/// Each sentence is a chain of words, linked one to one.
void write_corpus(const ScratchFolder& folder) {
  std::string source;
  std::string target;
  std::string links;
  const auto add = [&](const std::string& noun, const std::string& name, const std::string& number,
                       const std::string& linked = "0-0 1-1 2-2") {
    source += word_line(1, noun, 0) + word_line(2, number, 1) + word_line(3, ".", 1) + '\n';
    target += word_line(1, name, 0) + word_line(2, number, 1) + word_line(3, ".", 1) + '\n';
    links += linked + '\n';
  };
  int number = 100;
  for (int turn = 0; turn < 3; ++turn) {
    for (const auto& [english, spanish] : std::vector<std::pair<std::string, std::string>>{
             {"house", "casa"}, {"table", "mesa"}, {"door", "puerta"}, {"book", "libro"}}) {
      add(english, spanish, std::to_string(++number));
      add(english + "s", spanish + "s", std::to_string(++number));
      add("window", "ventana", std::to_string(++number));
      add("panes", "ventanas", std::to_string(++number));
    }
  }
  folder.write("source", source);
  folder.write("target", target);
  folder.write("links", links);
  folder.write("input", word_line(1, "windows", 0) + word_line(2, "x_7", 1) + word_line(3, ".", 1) + '\n' +
                            word_line(1, "book-window", 0) + word_line(2, "7", 1) + word_line(3, ".", 1));
}

TEST_CASE("every system guesses at an unknown word, and copies an identifier") {
  const ScratchFolder folder;
  write_corpus(folder);
  const std::string system = any_system();
  const std::string train = "SOURCE=source TARGET=target LINKS=links; train m";
  const std::string lists =
      output_of(folder, system, train + "; graft translate --model m --input input --nbest 50");
  CHECK(lists.starts_with("0 ||| ventanas x_7 . |||"));
  CHECK_THAT(lists.substr(0, lists.find('\n')), mentions("lostcopies= 0 straycopies= 0 guessedwords= 1 "));
  CHECK_THAT(lists, mentions("0 ||| windows x_7 . |||") && mentions("1 ||| libro ventana 7 . |||") &&
                        mentions("guessedsplits= 1 "));
  output_of(folder, system,
            "graft explain --model m --input input --output page.html; grep -q ventanas page.html");

  CHECK_THAT(refusal_of(folder, system, "cp -r m cut; rm cut/surface.bin; graft translate --model cut"),
             mentions("cut/surface.bin"));
  CHECK(output_of(
            folder, system,
            train + " --surface-model off; test ! -e m/surface.bin; graft translate --model m --input input")
            .starts_with("windows x_7 .\n"));
}

TEST_CASE("every system transliterates an unknown name, and closes no bracket that it did not open") {
  const ScratchFolder folder;
  std::array<std::string, 2> trees;
  std::string links;
  const auto chain = [](const std::vector<std::string>& words) {
    std::string tree;
    for (int id = 1; id <= std::ssize(words); ++id) tree += word_line(id, words[id - 1], id - 1);
    return tree + '\n';
  };
  const auto add = [&](const std::vector<std::string>& source, const std::vector<std::string>& target,
                       const std::string& linked) {
    trees[0] += chain(source);
    trees[1] += chain(target);
    links += linked + '\n';
  };
  const std::vector<std::array<std::string, 2>> syllables{{"カ", "ka"}, {"シ", "shi"}, {"ツ", "tsu"},
                                                          {"ノ", "no"}, {"マ", "ma"},  {"ロ", "ro"}};
  for (const auto& first : syllables) {
    for (const auto& second : syllables)
      add({first[0] + second[0], "寺"}, {first[1] + second[1], "temple"}, "0-0 1-1");
  }
  // The commoner translation of this word has taken in a bracket.
  for (int turn = 0; turn < 6; ++turn) add({"年"}, {"(", "year", ")"}, "0-1 0-2");
  for (int turn = 0; turn < 2; ++turn) add({"年"}, {"year"}, "0-0");
  folder.write("source", trees[0]);
  folder.write("target", trees[1]);
  folder.write("links", links);
  folder.write("input", chain({"ツノシマ", "寺"}) + chain({"年", "寺"}));
  const std::string output =
      output_of(folder, any_system(),
                "SOURCE=source TARGET=target LINKS=links; train m; graft translate --model m --input input");
  CHECK(output.starts_with("tsunoshima temple\n"));
  CHECK_THAT(output, mentions("year"));
  CHECK(std::ranges::count(output, '(') == std::ranges::count(output, ')'));
}

TEST_CASE("a treelet does not join two stops that one stop was linked to") {
  const ScratchFolder folder;
  std::string source;
  for (int i = 0; i < 4; ++i)
    source += word_line(1, "go", 0) + word_line(2, "now", 1) + word_line(3, ".", 1) + '\n';
  folder.write("source", source);
  const std::string lists = output_of(folder, "treelet", R"(
    printf 've . ya .\n%.0s' 1 2 3 4 >target; printf '0-0 1-2 2-1 2-3\n%.0s' 1 2 3 4 >links
    SOURCE=source TARGET=target LINKS=links; train m --surface-model off
    printf '1\t.\t_\tNOUN\tNN\t_\t0\tdep\t_\t_\n' | graft translate --model m --nbest 9)");
  CHECK(lists.starts_with("0 ||| . |||"));
  CHECK_THAT(lists, !mentions(". ."));
}

TEST_CASE("rerank tunes on an added value, and takes the consensus of systems") {
  const ScratchFolder folder;
  const std::string start = R"(
    DEV=$SAMPLE/dev.en.conllu REFERENCE=$SAMPLE/dev.fr.txt
    bleu() { graft score --tokenize none --reference $REFERENCE | awk '/^BLEU/ { print $2 }'; }
  )";
  const std::string scores = output_of(folder, "treelet", start + R"(
    train m; graft translate --model m --input $DEV --nbest 30 >list
    graft translate --model "${M/treelet/hiero}" --input $DEV --nbest 30 >other
    graft rerank --nbest list | diff - <(graft translate --model m --input $DEV)
    awk -F' [|][|][|] ' -v OFS=' ||| ' '{ $4 = -$4; $3 = $3 " mine= " $4; print }' list >reversed
    graft rerank --nbest reversed | bleu
    graft rerank --nbest reversed --reference $REFERENCE --weights w
    graft rerank --nbest reversed --weights w | bleu
    graft rerank --consensus --nbest list --nbest other --threads 1 >agreed
    graft rerank --consensus --nbest list --nbest other --threads 3 | diff - agreed
    graft rerank --consensus --nbest list --nbest other --reference $REFERENCE --weights c; grep -q system2 c
    python3 "$SAMPLE/../add_score.py" $SAMPLE/train.fr.txt <list >scored
    graft rerank --nbest scored --reference $REFERENCE --weights s; grep -q charlm s
    wc -l <agreed)");
  double before = 0;
  double after = 0;
  int lines = 0;
  std::istringstream(scores) >> before >> after >> lines;
  CHECK(after > before + 20);
  CHECK(lines == 8);
  CHECK_THAT(refusal_of(folder, "treelet", "graft rerank --nbest list --weights w"),
             mentions("list: it has no value 'mine'"));
  CHECK_THAT(
      refusal_of(folder, "treelet", "graft rerank --nbest list --reference $SAMPLE/test.fr.txt --weights w"),
      mentions("8 sentences") && mentions("test.fr.txt has 4"));
  CHECK_THAT(refusal_of(folder, "treelet", "graft rerank --nbest list --reference list", 2),
             mentions("--weights"));
}

}  // namespace surface
