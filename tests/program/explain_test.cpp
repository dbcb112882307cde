#include <unistd.h>

#include <nlohmann/json.hpp>

#include "support/browser.hpp"
#include "support/catch.hpp"
#include "support/program.hpp"

namespace graft::explain_tests {
using testing::occurrences;
using testing::read_file;
using testing::ScratchFolder;
using testing::shell;

void train_sample(const ScratchFolder& folder, const std::string& system) {
  const auto outcome = shell(
      folder, "graft train --system " + system +
                  " --source $SAMPLE/train.en.conllu --align $SAMPLE/train.align --model model --target " +
                  (system == "transfer" ? "$SAMPLE/train.fr.conllu" : "$SAMPLE/train.fr.txt"));
  REQUIRE(outcome.status == 0);
}

std::vector<nlohmann::json> json_lines(const std::string& text) {
  std::vector<nlohmann::json> values;
  std::istringstream lines(text);
  for (std::string line; std::getline(lines, line);) values.push_back(nlohmann::json::parse(line));
  return values;
}

// The words of a step, each after a space, from the exported forest's rules alone.
std::string spell(const nlohmann::json& forest, const nlohmann::json& steps, std::size_t index) {
  const auto& edge = forest["edges"].at(steps[index]["edge"].get<std::size_t>());
  const std::size_t rule = steps[index]["rule"];
  CHECK((edge["rules"][0] <= rule && rule < edge["rules"][1]));
  std::string text;
  for (const auto& symbol : forest["rules"].at(rule)["target"]) {
    if (symbol.is_string()) text.append(" ").append(symbol.get<std::string>());
    for (std::size_t tail = index + 1; tail < steps.size(); ++tail) {
      if (steps[tail]["parent"] == index && steps[tail]["tail"] == symbol) text += spell(forest, steps, tail);
    }
  }
  return text;
}

TEST_CASE("explain shows and exports what translate does, for every system") {
  const std::string system = GENERATE("treelet", "template", "tree-to-string", "labeling", "transfer");
  CAPTURE(system);
  const ScratchFolder folder;
  train_sample(folder, system);
  const std::string flags = " --model model --input $SAMPLE/test.en.conllu --nbest 3";
  REQUIRE(shell(folder,
                "graft explain --threads 1 --output page --json json --dot dot --forest-dot forest" + flags)
              .status == 0);
  const std::string page = read_file(folder / "page");
  CHECK(shell(folder, "graft explain --threads 3 --output again" + flags).status == 0);
  CHECK(read_file(folder / "again") == page);

  const auto translated = json_lines(shell(folder, "graft translate --json" + flags).out);
  const auto explained = json_lines(read_file(folder / "json"));
  REQUIRE(explained.size() == 4);
  std::size_t links = 0;
  std::size_t steps = 0;
  std::size_t edges = 0;
  std::size_t rivals = 0;
  for (std::size_t id = 0; id < explained.size(); ++id) {
    const auto& list = explained[id]["translations"];
    REQUIRE(list.size() == translated.at(id)["translations"].size());
    for (std::size_t rank = 0; rank < list.size(); ++rank) {
      const std::string text = translated[id]["translations"][rank]["text"];
      CHECK(spell(explained[id]["forest"], list[rank]["steps"], 0) == ' ' + text);
      double score = 0;
      for (const auto& [name, value] : list[rank]["features"].items()) {
        score += value.get<double>() * explained[id]["weights"].at(name).get<double>();
      }
      CHECK(score == Approx(list[rank]["score"].get<double>()).margin(1e-3));
    }
    links += list[0]["alignment"].size();
    steps += list[0]["steps"].size();
    edges += explained[id]["forest"]["edges"].size();
    rivals += list.size() - 1;
  }
  CHECK(occurrences(page, "<svg") == 4);
  CHECK(occurrences(page, "class=\"label\"") >= 4);
  CHECK(links > 0);
  // A word and its translation are in the group of one coloured rule.
  const std::size_t group = page.rfind("<g ", page.find(">black</text>"));
  CHECK_THAT(page.substr(group, page.find("</g>", group) - group),
             Catch::StartsWith("<g class=\"rule c") && Catch::Contains(">noir</text>"));
  CHECK(occurrences(page, "class=\"link\"") == links);
  CHECK(occurrences(page, "<details>") == rivals);
  CHECK(occurrences(read_file(folder / "dot"), " -> ") == steps - 4);
  CHECK(occurrences(read_file(folder / "forest"), "shape=box") == edges);
}

const std::string markup_input =
    "(S (<b> <script>document.title=1</script>) (X \"'><img/src=x>) (X &amp;$))\n"
    "(S (X \xFF))\n"
    "(S (DT the) (NN cat))\n";

TEST_CASE("explain keeps words as text, and a bad sentence costs only itself") {
  const ScratchFolder folder;
  train_sample(folder, "tree-to-string");
  folder.write("<i>", markup_input);
  const auto outcome =
      shell(folder, "graft explain --model model --input '<i>' --output page.html --json json");
  CHECK(outcome.status == 1);
  CHECK_THAT(outcome.err, Catch::Contains("<i>:2:"));
  const std::string page = read_file(folder / "page.html");
  for (const char* markup : {"<script", "<img", "<b>", "<i>", "&amp;", "http:", "https:"}) {
    CHECK_THAT(page, !Catch::Contains(markup));
  }
  CHECK(occurrences(page, "class=\"fault\"") == 1);
  CHECK(occurrences(page, "<svg") == 2);
  CHECK(json_lines(read_file(folder / "json")).at(1).contains("error"));

  CHECK(shell(folder, "graft explain --model model --input '<i>' --output './<i>'").status == 2);
  CHECK(shell(folder, "echo plain text | graft explain --model model --output page.html").status == 1);
  CHECK(read_file(folder / "page.html") == page);

  const auto document = document_in_browser(folder, "page.html");
  if (!document) return;
  CHECK(occurrences(*document, "<section") == 3);
  CHECK_THAT(*document, Catch::Contains("<title>&lt;i&gt;, translated by the tree-to-string system</title>"));
  for (const char* text : {">&lt;script&gt;document.title=1&lt;/script&gt;</text>",
                           ">\"'&gt;&lt;img/src=x&gt;</text>", ">&amp;amp;$</text>", ">&lt;b&gt;</text>"}) {
    CHECK_THAT(*document, Catch::Contains(text));
  }
  CHECK(occurrences(*document, "<script") + occurrences(*document, "<img") == 0);
}

TEST_CASE("the graph examples print what they promise") {
  const ScratchFolder folder;
  CHECK(shell(folder, "boost_graph_input").out ==
        "chats noirs dorment\nnoirs chats dorment\ne0 n0 e1 n1 e2 e3 n2 e4 n3 e5 e6 n4 \n");
  CHECK(shell(folder, "kbest_paths").out ==
        "5 minutes: ACDF\n8 minutes: ABDF\n9 minutes: ACBDF\n10 minutes: ACDEF\n11 minutes: ACEF\n"
        "26000 multiplications: ((A(BC))D)\n36000 multiplications: (A((BC)D))\n"
        "48000 multiplications: (((AB)C)D)\n51000 multiplications: (A(B(CD)))\n"
        "69000 multiplications: ((AB)(CD))\n");
}

}  // namespace graft::explain_tests
