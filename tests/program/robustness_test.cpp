// Every system against stored models, untidy files, odd tokens, large sentences and pipes.
#include "support/catch.hpp"
#include "support/program.hpp"

namespace robustness {

using graft::testing::Outcome;
using graft::testing::ScratchFolder;

std::string any_system() { return GENERATE("treelet", "template", "tree-to-string", "labeling", "transfer"); }

/// Runs with $S the system and $M its stored model.
Outcome with_model(const ScratchFolder& folder, const std::string& system, const std::string& script) {
  return graft::testing::shell(
      folder, "set -e -o pipefail; S=" + system + "; M='" GRAFT_SOURCE_DIR "'/tests/models/v1/$S\n" + script);
}

std::string output_of(const ScratchFolder& folder, const std::string& system, const std::string& script) {
  const Outcome outcome = with_model(folder, system, script);
  INFO(system << ": " << script << '\n' << outcome.out << outcome.err);
  REQUIRE(outcome.status == 0);
  return outcome.out;
}

std::string word_line(std::size_t id, const std::string& form, std::size_t head) {
  return std::to_string(id) + '\t' + form + "\t_\tNOUN\tNN\t_\t" + std::to_string(head) + "\tdep\t_\t_\n";
}

TEST_CASE("a version 1 model gives its stored output, however the input was saved") {
  const ScratchFolder folder;
  output_of(folder, any_system(), R"(
    check() { graft translate --model "$M" | diff - "$M.expected"; }
    in=$SAMPLE/test.en.conllu
    check <$in
    gzip <$in | check
    { printf '\xEF\xBB\xBF'; sed 's/$/\r/' $in; } | check
    iconv -f utf-8 -t utf-16 $in | check
    head -c -2 $in | check)");
}

TEST_CASE("a damaged or newer model is refused by name") {
  const ScratchFolder folder;
  const std::string system = any_system();
  const auto refusal = [&](const std::string& damage) {
    const Outcome outcome =
        with_model(folder, system, R"(rm -rf m; cp -r "$M" m; )" + damage + "; graft translate --model m");
    CHECK(outcome.status == 1);
    return outcome.err;
  };
  CHECK_THAT(refusal("truncate -s -100 m/tables.bin"),
             mentions("m/tables.bin: the file is truncated or corrupt"));
  CHECK_THAT(refusal("cp m/tables.bin m/language.bin"),
             mentions("m/language.bin: this is not a file of the kind"));
  CHECK_THAT(refusal(R"(sed -i 's/"version": 1/"version": 99/' m/model.json)"),
             mentions("model.json") && mentions("upgrade"));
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

TEST_CASE("300 words in a chain, and a head with 40 children, translate under a cap on memory") {
  const ScratchFolder folder;
  std::string input;
  for (std::size_t id = 1; id <= 300; ++id) input += word_line(id, "dog", id - 1);
  input += '\n';
  for (std::size_t id = 1; id <= 41; ++id) input += word_line(id, "cat", id == 20 ? 0 : 20);
  folder.write("in", input);
  CHECK(output_of(folder, any_system(), R"(ulimit -v 2000000
    graft translate --model "$M" --input in --threads 1 >out
    sed -n 1p out | grep -o chien | wc -l; sed -n 2p out | grep -o chat | wc -l)") == "300\n41\n");
}

TEST_CASE("translate answers a sentence while its input is still open, and reports a failed write") {
  const ScratchFolder folder;
  folder.write("in", word_line(1, "cat", 0) + '\n');
  CHECK(output_of(folder, "treelet", R"(
    coproc graft translate --model "$M"
    cat in >&"${COPROC[1]}"
    read -r -t 60 answer <&"${COPROC[0]}"
    echo "$answer")") == "chat\n");
  const Outcome full = with_model(folder, "treelet", R"(graft translate --model "$M" --input in >/dev/full)");
  CHECK(full.status == 1);
  CHECK_THAT(full.err, mentions("standard output: cannot write"));
}

TEST_CASE("unedited treebank files translate, a line for each sentence") {
  const auto wild = graft::testing::corpus_file("data/wild");
  if (!wild) return;
  const ScratchFolder folder;
  const std::string system = any_system();
  const auto lines = [&](const std::string& name) {
    return output_of(
        folder, system,
        R"(graft translate --model "$M" --beam 2 --input ')" + (*wild / name).string() + "' | grep -c .");
  };
  CHECK(lines("en_ewt-ud-dev.conllu") == "2001\n");
  CHECK(lines("fr_pud-ud-test.conllu") == "1000\n");
}

}  // namespace robustness
