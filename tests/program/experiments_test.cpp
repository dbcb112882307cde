// Tunings that can be repeated, the table of results, and its page.
#include <nlohmann/json.hpp>

#include "graft/core/numbers.hpp"
#include "support/browser.hpp"
#include "support/every_system.hpp"

namespace experiments_tests {

using namespace graft::testing;

const std::string tune_function = R"(
  tune() { graft tune --source $SAMPLE/dev.en.conllu --reference $SAMPLE/dev.fr.txt --rounds 2 --model "$@"; }
)";

TEST_CASE("a fresh tuning does not depend on earlier ones, or on edits") {
  const ScratchFolder folder;
  const std::string system = any_system();
  const std::string preset =
      system == "hiero" || system == "tree-to-string" || sanitized ? "" : GENERATE("", "--preset paper");
  const std::string script = R"(
    cp -r m new; tune new --seed 2 2>first.log
    sed -i -E 's/("lm"|"push"):[^,]*/\1: 0.031/' m/weights.json
    tune m --seed 3 2>edited.log; tune m 2>tuned.log
    tune m --fresh --seed 2 --weights other.json; diff new/weights.json other.json
    tune m --fresh --seed 2; diff new/weights.json m/weights.json)";
  const Outcome outcome = succeeding(folder, system, tune_function + "train m " + preset + script);
  CHECK_THAT(outcome.err + read_file(folder / "first.log"), !mentions("--fresh"));
  CHECK_THAT(read_file(folder / "edited.log"), mentions("tuned or edited") && mentions("--fresh"));
  CHECK_THAT(read_file(folder / "tuned.log"),
             mentions("tuned with seed 3 to BLEU") && mentions("dev.en.conllu"));
  const auto record = nlohmann::json::parse(read_file(folder / "m/weights.json")).at("tuning");
  CHECK(record.at("seed") == 2);
  CHECK(record.at("fresh") == true);
  CHECK_THAT(record.at("references").at(0), mentions("sample/dev.fr.txt"));
  CHECK_THAT(outcome.err, mentions("BLEU " + graft::format_fixed(record.at("bleu"), 2) + '\n'));
}

TEST_CASE("a fresh tuning of an imported model starts from the weights that it was imported with") {
  const ScratchFolder folder;
  folder.write("grammar",
               "[X] ||| a ||| x ||| f=1\n[X] ||| a ||| y ||| g=1\n[X] ||| b ||| z z z ||| f=1 g=1\n");
  folder.write("weights", "f 1\ng 0.5\n");
  folder.write("source", "a b\n");
  folder.write("reference", "y z z z\n");
  const Outcome outcome =
      succeeding(folder, "hiero", R"(graft import --grammar grammar --weights weights --model m
    tune() { graft tune --model m --source source --reference reference "$@" 2>&1 | grep 'round 0:'; }
    tune; cp m/weights.json first.json; tune >second; tune --fresh; diff first.json m/weights.json)");
  CHECK_THAT(read_file(folder / "second"), mentions("BLEU 100.00"));
  CHECK_THAT(outcome.out, !mentions("BLEU 100.00"));
}

/// Writes "reference", and "1" to "6", in which each line has that many words wrong.
void write_runs(const ScratchFolder& folder, const std::string& first_word = "The") {
  for (int wrong = 0; wrong <= 6; ++wrong) {
    std::string text;
    for (int line = 0; line < 30; ++line) {
      text += first_word;
      for (int word = 0; word < 7 + line; ++word) text += (word < wrong ? " x" : " w") + std::to_string(word);
      text += '\n';
    }
    folder.write(wrong == 0 ? "reference" : std::to_string(wrong), text);
  }
}

TEST_CASE("score gives the mean and the deviation of each system's runs, and p against the first") {
  const ScratchFolder folder;
  write_runs(folder);
  const auto json_of = [&](const std::string& options) {
    return nlohmann::json::parse(shell(folder, "graft score --reference reference --json " + options).out);
  };
  const auto json = json_of("--system base=4,5,6 --system better=1,2 --system same=6,5,4 --sentences");
  const auto& systems = json.at("systems");
  // Each line has 22.5 words on average.
  CHECK(systems[0]["ter"]["mean"] == Approx(500 / 22.5));
  CHECK(systems[0]["ter"]["deviation"] == Approx(100 / 22.5));
  CHECK_FALSE(systems[0]["ter"].contains("p_value"));
  CHECK(systems[1]["ter"]["difference"] == Approx(-350 / 22.5));
  CHECK(systems[1]["bleu"]["p_value"] < 0.05);
  CHECK(systems[2]["bleu"]["p_value"] == 1);
  CHECK(systems[1]["runs"][1]["chrf"] == json_of("2")["chrf"]);
  CHECK(systems[1]["runs"][1]["sentences"][0]["ter"] == 25);
  CHECK_THAT(json_of("2 --lowercase --tokenize char")["signature"], mentions("nrefs:1|case:lc|tok:char|"));
  CHECK_THAT(shell(folder, "graft score --reference reference --system a=1,2 --sentences").out,
             mentions("system\trun\tsentence\tbleu\tchrf\tter\twer\na\t1\t1\t") && mentions("\na\t2\t30\t"));
  CHECK_THAT(shell(folder, "graft score --reference reference --system base=4,5,6 --system b=1").out,
             mentions("base  ") && mentions("22.22 ± 4.44") && mentions("signature nrefs:1|"));
  CHECK_THAT(shell(folder, "graft score --reference reference --system a=1,1 --system b=2,3").err,
             mentions("runs of 'a' have the same output") && !mentions("'b'"));
}

TEST_CASE("score refuses systems that are misspelt, and a page that would replace a run") {
  const ScratchFolder folder;
  write_runs(folder);
  const std::string options =
      GENERATE("--system 1,2", "--system a=", "--system =1", "--system a=1,,2", "--system a=1 --system a=2",
               "--system a=1 2", "--system a=1,2 --report ./2", "--system a=-,-", "1 --table latex --json");
  const std::string before = read_file(folder / "2");
  CHECK(shell(folder, "graft score --reference reference " + options).status == 2);
  CHECK(read_file(folder / "2") == before);
}

TEST_CASE("a system's name stays text in LaTeX and Markdown") {
  const ScratchFolder folder;
  write_runs(folder);
  const std::string command =
      R"(graft score --reference reference --system $'[a]_\\input{b}&%|<i>--\e\n'=1,2 --table )";
  CHECK_THAT(
      shell(folder, command + "latex").out,
      mentions(
          R"({[}a]\_\textbackslash{}input\{b\}\&\%\textbar{}\textless{}i\textgreater{}{-}-\fbox{?}\fbox{?} &)") &&
          mentions("$\\pm$") && mentions("\\begin{tabular}{lrrrrr}"));
  CHECK_THAT(shell(folder, command + "markdown").out, mentions(R"(| \[a\]\_\\input{b}\&%\|\<i\>--␛␊ |)"));
}

TEST_CASE("a report has the table, the plots and the sentences that differ, and users' text stays text") {
  const ScratchFolder folder;
  write_runs(folder, "a<script>document.title=1</script>\x01");
  folder.write("training", "w0 w0 w1\n");
  REQUIRE(shell(folder,
                "graft score --reference reference --tokenize none --system '<img/src>=4,5,6' --system "
                "'$mine=1,2,3' "
                "--frequencies training --report page.html")
              .status == 0);
  const std::string page = read_file(folder / "page.html");
  CHECK(page.find('\x01') == std::string::npos);
  CHECK(occurrences(page, "<mark>x1</mark>") == 20);
  CHECK(occurrences(page, "<mark>x4</mark>") == 10);
  // Only the first run of the second system has the word that the training text has once.
  CHECK_THAT(page, mentions("<title>$mine: 33.33</title>"));
  CHECK_THAT(page, mentions("There is no such sentence."));

  const auto document = document_in_browser(folder, "page.html");
  if (!document) return;
  CHECK(occurrences(*document, "<section") == 3);
  CHECK(occurrences(*document, "<svg") == 2);
  // There are seven ranges of length and three of frequency.
  CHECK(occurrences(*document, "<rect") == 20);
  CHECK(occurrences(*document, "<table class=\"example\"") == 10);
  CHECK_THAT(*document, mentions("22.22 ± 4.44") && mentions("<bdi>&lt;img/src&gt;</bdi>") &&
                            mentions("&lt;script&gt;document.title=1&lt;/script&gt;␁ w0"));
  CHECK(occurrences(*document, "<script") + occurrences(*document, "<img") == 0);
}

TEST_CASE("explain shows control characters, in its page and its graphs") {
  const ScratchFolder folder;
  output_of(folder, "hiero", R"(printf 'the \033cat\177 \302\222\n' >input
    graft explain --model "$M" --input input --output page --dot graph --forest-dot forest)");
  for (const char* name : {"page", "graph", "forest"})
    CHECK_THAT(read_file(folder / name),
               mentions("␛cat␡") && !mentions("\033") && !mentions("\177") && !mentions("\302\222"));
}

TEST_CASE("the tutorial's commands run, and end with a comparison over three seeds") {
  if (sanitized) {
    std::cout << "skipped: the tutorial under the sanitizers\n";
    return;
  }
  const ScratchFolder folder;
  const Outcome outcome = succeeding(folder, "",
                                     R"(cp $SAMPLE/* .; cp train.en.conllu treebank.conllu
    sed -n '/^```sh/,/^```/{/^```/d;p}' ')" GRAFT_SOURCE_DIR
                                     R"(/docs/tutorial.md' >commands; source commands)");
  CHECK_THAT(outcome.out,
             Catch::Matches(R"([^]*\nbaseline +3 +[0-9.]+ ± .*\nmine +3 +[0-9.]+ ± .*\nsignature .*\n)"));
  CHECK_THAT(read_file(folder / "mine.3.json"), mentions("\"unchanged\"") && mentions("\"seed\": 3"));
  CHECK_THAT(read_file(folder / "report.html"), mentions("<bdi>mine</bdi> against <bdi>baseline</bdi>"));
}

}  // namespace experiments_tests
