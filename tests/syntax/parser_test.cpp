// Training a parser, parsing with it, and storing it.
#include "graft/core/tokens.hpp"
#include "graft/io/treebank_reader.hpp"
#include "graft/model/parser_file.hpp"
#include "graft/syntax/accuracy.hpp"
#include "graft/syntax/train.hpp"
#include "support/catch.hpp"
#include "support/files.hpp"

namespace graft::dependency_parser_tests {

using namespace testing;

Treebank sample_treebank(const std::string& name) {
  return read_treebank(LineReader(GRAFT_SOURCE_DIR "/examples/sample/" + name + ".en.conllu"));
}

const DependencyParser& stored_parser() {
  static const DependencyParser parser = open_parser(GRAFT_SOURCE_DIR "/tests/models/v1/parser.bin");
  return parser;
}

std::string stored_bytes(const DependencyParser& parser) {
  const ScratchFolder folder;
  save_parser(parser, folder / "parser");
  return read_file(folder / "parser");
}

TEST_CASE("a parser learns the sample's grammar, and reports its progress") {
  std::vector<std::string> notes;
  const Reporter reporter{.on_note = [&](std::string_view note) { notes.emplace_back(note); }};
  const Treebank dev = sample_treebank("dev");
  const DependencyParser parser =
      train_parser(sample_treebank("train"), {.width = 32, .layers = 1, .epochs = 25}, 1, reporter, dev);
  const ParseAccuracy accuracy = score_parser(parser, dev);
  CHECK(accuracy.words == dev.word_count());
  CHECK(accuracy.las() > 80);
  CHECK(accuracy.percent(accuracy.coarse_tags) > 85);
  REQUIRE(notes.size() == 9);
  CHECK_THAT(notes.back(), mentions("epoch 25 of 25: loss ") && mentions(accuracy.summary()));
}

TEST_CASE("a parser has the same bytes at any thread count, and with or without development trees") {
  const Treebank treebank = sample_treebank("train");
  const auto bytes = [&](std::size_t threads, std::size_t seed, const Treebank& dev) {
    const Reporter reporter{.on_note = [](std::string_view /*note*/) {}};
    return stored_bytes(
        train_parser(treebank, {.width = 16, .epochs = 1, .seed = seed}, threads, reporter, dev));
  };
  const std::string first = bytes(1, 1, {});
  CHECK((bytes(3, 1, sample_treebank("dev")) == first));
  CHECK((bytes(1, 2, {}) != first));
}

TEST_CASE("a parser learns from trees whose arcs cross") {
  // The arc from "hearing" to "on" crosses that from "is" to "today".
  const DependencyTree crossing{{"hearing", "N", 2, "nsubj"},
                                {"is", "V", 0, "root"},
                                {"on", "P", 1, "nmod"},
                                {"today", "A", 2, "advmod"}};
  Treebank treebank;
  for (int copy = 0; copy < 32; ++copy) treebank.add(crossing);
  const DependencyParser parser = train_parser(treebank, {.width = 16, .layers = 1, .epochs = 30}, 1);
  const SentenceParses parses = parser.parses(tokens(crossing));
  for (std::uint32_t word = 0; word < 4; ++word)
    CHECK(parses.chart().scores()(crossing.head(word), word) > std::log(0.5));
  CHECK(parses.tree(std::vector<std::uint32_t>{1, no_id, 0, 1}) == crossing);
  CHECK(score_parser(parser, treebank).uas() == 75);
}

TEST_CASE("a treebank of single words without labels still gives a parser") {
  Treebank treebank;
  treebank.add({{"cat", "", 0}});
  const DependencyTree tree = train_parser(treebank, {.width = 1, .epochs = 1}).parse(split_tokens("a cat"));
  CHECK(tree.relation(1 - tree.root()) == "dep");
  CHECK_THROWS_WITH(train_parser({}), mentions("at least one tree"));
  CHECK_THROWS_WITH(train_parser(treebank, {.layers = 0}), mentions("layers"));
}

TEST_CASE("a parser's n-best trees are distinct, in order, and start with its best") {
  const auto words = split_tokens("the black cat sleeps .");
  const SentenceParses parses = stored_parser().parses(words);
  const std::vector<ScoredTree> trees = parses.nbest(1000);
  REQUIRE(trees.size() == 143);
  CHECK(trees.front().tree == stored_parser().parse(words));
  CHECK(trees.front().tree == DependencyTree{{"the", "DT", 3, "det", "DET"},
                                             {"black", "JJ", 3, "amod", "ADJ"},
                                             {"cat", "NN", 4, "nsubj", "NOUN"},
                                             {"sleeps", "VBZ", 0, "root", "VERB"},
                                             {".", ".", 4, "punct", "PUNCT"}});
  CHECK(std::ranges::is_sorted(trees, std::greater(), &ScoredTree::score));
  for (const auto& [tree, score] : trees) {
    REQUIRE(std::ranges::count(trees, tree, &ScoredTree::tree) == 1);
    for (std::uint32_t word = 0; word < tree.size(); ++word)
      REQUIRE((tree.relation(word) == "root") == (word == tree.root()));
  }
  CHECK(parses.chart().arc_posteriors()(3, 2) > 0.9);
  CHECK_THROWS_AS(parses.tree(std::vector<std::uint32_t>{1, 2}), UsageError);
  CHECK_THROWS_AS(parses.tree(std::vector<std::uint32_t>{1, 2, 3, 9, no_id}), UsageError);
  CHECK_THROWS_AS(parses.tree(std::vector<std::uint32_t>{1, 0, 3, no_id, 3}), TreeError);
}

TEST_CASE("a parser keeps its tokens, whatever they are, and reads past case and look-alikes") {
  const std::vector<std::string> odd{"<a␣href='x'>", "\xFF", "猫", std::string(5000, 'x'), "", "_"};
  CHECK(std::ranges::equal(tokens(stored_parser().parse(odd)), odd));
  CHECK(stored_parser().parse(std::vector<std::string>()).empty());
  const auto score = [](std::string_view text) {
    return stored_parser().parses(split_tokens(text)).nbest(2).back().score;
  };
  CHECK(score("The CAT sleeps ．") == score("the cat sleeps ."));
  CHECK(score("the dog sleeps .") != score("the cat sleeps ."));
  CHECK_THROWS_WITH(DependencyParser().parse(odd), mentions("this parser is empty"));
}

TEST_CASE("a line of 1,000 words is parsed a sentence at a time, and a longer one is refused") {
  const auto sentence = split_tokens("the black cat sleeps .");
  const DependencyTree one = stored_parser().parse(sentence);
  std::vector<std::string_view> words;
  while (words.size() < max_sentence_words) words.insert(words.end(), sentence.begin(), sentence.end());
  const DependencyTree tree = stored_parser().parse(words);
  CHECK(tree.root() == 3);
  for (std::uint32_t word = 5; word < tree.size(); ++word) {
    const bool is_verb = word % 5 == one.root();
    REQUIRE(tree.head(word) == (is_verb ? word - 5 : word - word % 5 + one.head(word % 5)));
    REQUIRE(tree.relation(word) == (is_verb ? "parataxis" : one.relation(word % 5)));
  }
  CHECK(stored_parser().parses(words).nbest(3).size() == 3);
  words.emplace_back("more");
  CHECK_THROWS_AS(stored_parser().parse(words), LimitError);
}

TEST_CASE("a parser's file is written as it was read, and another file is refused by name") {
  const ScratchFolder folder;
  const std::string bytes = stored_bytes(stored_parser());
  CHECK((stored_bytes(open_parser(folder.write("copy", bytes))) == bytes));
  CHECK_THROWS_WITH(open_parser(folder / "absent"), mentions("absent: cannot"));
  CHECK_THROWS_WITH(open_parser(folder.write("text", "1\tcat")), mentions("text: this is not a parser"));
  CHECK_THROWS_WITH(open_parser(folder.path()), mentions("this is not a parser"));
  CHECK_THROWS_WITH(open_parser(folder.write("cut", bytes.substr(0, 999))),
                    mentions("cut: the file is truncated"));
  CHECK_THROWS_WITH(open_parser(GRAFT_SOURCE_DIR "/tests/models/v1/hiero/tables.bin"),
                    mentions("tables.bin: this is not a file of the kind 'parser'"));
}

}  // namespace graft::dependency_parser_tests
