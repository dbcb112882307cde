// Under the limits a sentence translates, and past them it alone is refused, with memory, stack and time
// capped.
#include "support/every_system.hpp"

namespace limits {

using namespace graft::testing;

// Sanitizers reserve terabytes of addresses, and are slow.
const std::string capped = sanitized ? "" : "ulimit -v 2000000 -s 512 -t 120\n";

std::string chain(std::size_t words) {
  std::string text;
  for (std::size_t id = 1; id <= words; ++id) text += word_line(id, "dog", id - 1);
  return text + '\n';
}

std::string head_with(std::size_t children) {
  std::string text;
  for (std::size_t id = 1; id <= children + 1; ++id) text += word_line(id, "cat", id == 20 ? 0 : 20);
  return text + '\n';
}

std::string nested(std::size_t depth) {
  std::string text;
  for (std::size_t level = 0; level < depth; ++level) text += "(S ";
  return text + "(NN cat)" + std::string(depth, ')') + '\n';
}

TEST_CASE("the longest sentence and a head with many children translate") {
  const ScratchFolder folder;
  const std::size_t words = sanitized ? 300 : 1000;
  folder.write("in", chain(words) + head_with(64));
  CHECK(output_of(folder, any_system(), capped + R"(
    graft translate --model "$M" --input in --threads 1 >out
    sed -n 1p out | grep -o chien | wc -l; sed -n 2p out | grep -o chat | wc -l)") ==
        std::to_string(words) + "\n65\n");
}

TEST_CASE("the deepest tree translates and is explained on a small stack") {
  const ScratchFolder folder;
  folder.write("in", nested(3990));
  CHECK(output_of(folder, GENERATE("tree-to-string", "labeling"), capped + R"(
    graft translate --model "$M" --input in --threads 1
    graft explain --model "$M" --input in --threads 1 --output page --json json --dot dot)") == "chat\n");
}

TEST_CASE("a sentence past a limit is refused alone") {
  const ScratchFolder folder;
  const std::string system = any_system();
  const auto check = [&](const std::string& cat, const std::string& large, const std::string& cause) {
    folder.write("in", cat + large + cat);
    const Outcome outcome =
        with_model(folder, system, capped + R"(graft translate --model "$M" --input in --threads 2)");
    CHECK(outcome.status == 1);
    CHECK(outcome.out == "chat\n\nchat\n");
    CHECK_THAT(outcome.err, mentions("in:") && mentions(cause));
  };
  const std::string cat = word_line(1, "cat", 0) + '\n';
  check(cat, chain(200'000), "more than 1000 words");
  check(cat, word_line(1, std::string(5'000'000, 'x'), 0) + '\n', "longer than 1048576 bytes");
  if (system == "treelet" || system == "template") {
    check(cat, head_with(65), "more than 64 children");
  } else {
    check(nested(1), nested(200'000), "more than 4000 levels");
  }
}

TEST_CASE("a sentence that runs out of memory is refused alone, and k has a limit") {
  const ScratchFolder folder;
  CHECK_THAT(refusal_of(folder, "treelet", R"(graft translate --model "$M" --nbest 1000001)", 2),
             mentions("nbest takes 1 to 1000000"));
  if (sanitized) return;
  folder.write("in", head_with(60) + word_line(1, "cat", 0));
  const Outcome outcome = with_model(folder, "treelet", R"(ulimit -v 100000 -t 120
    graft translate --model "$M" --input in --threads 1 --beam 10000000 --order-threshold inf --order-width 1000000 \
      --order-budget 1000000000)");
  CHECK(outcome.status == 1);
  CHECK(outcome.out == "\nchat\n");
  CHECK_THAT(outcome.err, mentions("in:1: out of memory"));
}

TEST_CASE("training, aligning and tuning skip a sentence past a limit") {
  const ScratchFolder folder;
  folder.write("long", chain(1001));
  const Outcome outcome = succeeding(folder, any_system(), capped + R"(
    cat long $SOURCE >source; cat long $TARGET >target; { echo 0-0 1000-1000; cat $LINKS; } >links
    train clean --threads 1
    SOURCE=source TARGET=target LINKS=links train m --threads 1
    diff -r clean m
    cat long $SAMPLE/dev.en.conllu >dev; { echo chien; cat $SAMPLE/dev.fr.txt; } >reference
    graft tune --model m --source dev --reference reference --rounds 1 --threads 1
    graft align --source source --target target --threads 1 | sed -n '1p; $=')");
  CHECK(outcome.out == "\n37\n");
  CHECK_THAT(outcome.err, mentions("source:1: the sentence has more than 1000 words") &&
                              mentions("skipped 1 of 37") && mentions("sentence 1 is skipped"));
}

}  // namespace limits
