#include <algorithm>
#include <random>
#include <string>
#include <vector>

#include "graft/io/sentence_reader.hpp"
#include "graft/tree/phrase_view.hpp"
#include "support/catch.hpp"
#include "support/files.hpp"

namespace readers_test {
using namespace graft;

SentenceReader reader_of(const std::string& text, InputFormat format = InputFormat::automatic) {
  return SentenceReader(LineReader::from_text(text, "in"), {format});
}

// Each sentence's words and a "|"; for a bad one, "!" and the line that its error names.
std::string outline(const std::string& text, InputFormat format = InputFormat::automatic) {
  SentenceReader reader = reader_of(text, format);
  std::string result;
  while (true) {
    try {
      const auto sentence = reader.next();
      if (!sentence) return result;
      result += join_tokens(tokens(*sentence));
    } catch (const BadLine& error) {
      result += '!' + std::to_string(error.line());
    }
    result += '|';
  }
}

std::string row(const std::string& id, const std::string& form, const std::string& head,
                const std::string& tags = "NOUN\tNN") {
  return id + '\t' + form + "\t_\t" + tags + "\t_\t" + head + "\tdep\t_\t_\n";
}
std::string good() { return row("1", "ok", "0") + '\n'; }
DependencyTree first_tree(const std::string& text) {
  return std::get<DependencyTree>(*reader_of(text).next());
}
std::string reread(const std::string& text) { return format_brackets(parse_brackets(text)); }

TEST_CASE("CoNLL-U: comments, range lines and empty nodes are not words") {
  const std::string text = "# newdoc\n\n# sent_id = 1\n" + row("0.1", "e", "_") + row("1-2", "du", "_") +
                           row("1", "de", "2") + row("2", "le", "0") + row("2.1", "e", "_") + "\n\n\n" +
                           good();
  CHECK(outline(text) == "de le|ok|");
  SentenceReader reader = reader_of(text);
  reader.next();
  CHECK((reader.line_number() == 3 && reader.name() == "in"));
}

TEST_CASE("CoNLL-U: a form may be anything, and stays one token") {
  const auto tree = first_tree(row("1", "26  000", "0") + row("2", "_", "1") + row("3", "#x", "1"));
  CHECK(tokens(tree) == std::vector<std::string_view>{"26\u00A0000", "_", "#x"});
  CHECK(split_tokens(join_tokens(tokens(tree))).size() == 3);
}

TEST_CASE("CoNLL-U: either tag may be missing") {
  const auto tree =
      first_tree(row("1", "a", "0", "_\tNN") + row("2", "b", "1", "ADJ\t_") + row("3", "c", "1", "_\t_"));
  CHECK((tree.coarse_label(0) == "NN" && tree.label(1) == "ADJ" && tree.label(2).empty()));
}

TEST_CASE("CoNLL-U: line ends, marks and blanks change nothing") {
  const DependencyTree clean = first_tree(good());
  CHECK(first_tree("\xEF\xBB\xBF"
                   "1\tok\t_\tNOUN\tNN\t_\t0\tdep\t_\t_ \r\n\r\n") == clean);
  CHECK(first_tree("\n1\t\tok \t_\tNOUN\tNN\t_\t0\tdep\t_\t_") == clean);
  CHECK(first_tree("1   ok  _ NOUN NN _ 0 dep _ _") == clean);
  CHECK(outline(row("1", "a", "0") + "\xEF\xBB\xBF# text = ok\n" + good()) == "a|ok|");
}

TEST_CASE("CoNLL-U: several roots are joined") {
  const auto tree = first_tree(row("1", "a", "0") + row("2", "b", "3") + row("3", "c", "0"));
  CHECK((tree.root() == 0 && tree.head(2) == 0 && tree.relation(2) == "parataxis"));
}

TEST_CASE("CoNLL-U: empty sentences and failed parses keep their place") {
  CHECK(outline(good() + "# text =\n\n" + row("1", "a", "_") + row("2", "b", "_") + '\n' + good()) ==
        "ok|||ok|");
}

TEST_CASE("CoNLL-U: a bad sentence names its line and costs only itself") {
  const auto [second, cause] = GENERATE(table<std::string, std::string>({
      {row("2", "b", "2"), "cycle"},
      {row("2", "b", "9"), "head of word 2 is 9"},
      {row("2", "b", "-1"), "not a word's number"},
      {row("2", "b", "_"), "no head"},
      {row("4", "b", "1"), "word 2 should come next"},
      {row("2", "\xE9", "1"), "not UTF-8"},
      {"2\tb\t_\n", "this one has 3"},
  }));
  const std::string text = row("1", "a", "0") + second + row("3", "c", "1") + '\n' + good();
  CHECK(outline(text) == "!2|ok|");
  CHECK_THROWS_WITH(reader_of(text).next(), mentions("in:2: ") && mentions(cause));
}

TEST_CASE("CoNLL-U: what is written reads back") {
  const DependencyTree tree({{"a", "DT", 3, "det", "DET"}, {"_", "", 0}, {"#", "NN", 2, "obj"}});
  CHECK(first_tree(format_conllu(tree)) == tree);
  CHECK(first_tree(format_conllu({})).empty());
}

TEST_CASE("brackets: all roots mean the same, and other labels are kept") {
  for (const std::string& root : std::vector<std::string>{"(ROOT ", "(TOP ", "(S1 ", "( ", "("}) {
    CHECK(reread(root + "(S-TPC (NN a)))") == "(ROOT (S-TPC (NN a)))");
  }
  CHECK(reread("(S\n  (TOP a))") == "(S (TOP a))");
  CHECK_THROWS_WITH(parse_brackets("(ROOT (A a)) (ROOT (A a))"), mentions("more than one"));
}

TEST_CASE("brackets: function tags go on request") {
  SentenceReader reader(LineReader::from_text("(S-1 (NP-SBJ=2 (-LRB- -LRB-) (-NONE- *)))"),
                        with_settings(InputOptions(), {{"strip-function-tags", "on"}}));
  CHECK(format_brackets(std::get<PhraseTree>(*reader.next())) == "(S (NP (-LRB- -LRB-)))");
}

TEST_CASE("brackets: traces, parentheses and leaves of several words") {
  CHECK(reread("(S (NP (-NONE- *T*-1)) (VB go))") == "(S (VB go))");
  CHECK(reread("(NP (NNP New York))") == "(NP (NNP (NNP New) (NNP York)))");
  CHECK(reread("(NP the (NN dog) there)") == "(NP (NP the) (NN dog) (NP there))");
  CHECK(outline("(S (-LRB- -LRB-) (X :--RRB-) (X -rrb-) (-LRB- () (-RRB- )) (X |||))") == "( :-) ) ( ) ||||");
}

TEST_CASE("brackets: failed parses keep their place") {
  CHECK(outline("()\n(())\n\n(ROOT ())\n(S (-NONE- *))\n(S (A a))") == "|||||a|");
  CHECK(outline("\n(S (A a))\n") == "|a|");
}

TEST_CASE("brackets: pretty-printed trees") {
  CHECK(outline("\n(ROOT\r\n  (S (A a)\n     (B b)))\n\n\n(())\n\n( (S\n  (C c)\n )\n)\n\n") == "a b||c|");
  CHECK(outline("(S\n(A a)\n(B b))\n(S\n(C c))") == "a b|c|");
  CHECK(outline("(ROOT\n  (A a))(ROOT\n  (B b))") == "a|b|");
  CHECK(outline("(\n (S (A a)))") == "a|");
}

TEST_CASE("brackets: a bad tree costs only itself") {
  CHECK(outline("(S (A a) (B\n(S (C c))\n(S (D d)") == "!1|c|!3|");
  CHECK(outline("(ROOT (S (A a)\n\n(S (C c))") == "!1||c|");
  CHECK(outline("(ROOT (S\n(ROOT (C c))") == "!1|c|");
  CHECK(outline("(S (A a)) (B b))\n(S (A a)))\nwords\n(S (A \xE9))\n(S (C c))") == "!1|!2|!3|!4|c|");
  CHECK(outline("(S (A a)\n(S (A \xE9))\n(S (C c))") == "!1|!2|c|");
  CHECK(outline("(ROOT\n  (S (A a)\n(ROOT\n  (C c))") == "!1|c|");
  CHECK(outline("(ROOT\n  (S (A \xE9)\n     (B b)))\n\n(ROOT\n  (C c))") == "!2|c|");
  CHECK(outline("(ROOT\n  (S (A a))))\n     (B b)))\n\n(ROOT\n  (C c))") == "!2|c|");
  CHECK(outline("(ROOT\n  (S (A a)))\n     (B b)))\n\n(ROOT\n  (C c))") == "a|!3|c|");
  CHECK(outline("(S (A a))\n(S (NP\n(FRAG (C c))") == "a|!2|c|");
  CHECK(outline("(S\n  (NP (A a)\n(FRAG\n  (C c))") == "!1|c|");
  CHECK_THROWS_WITH(parse_brackets("(S (A a"), mentions("truncated: it lacks 2"));
}

TEST_CASE("a sentence past a limit is refused alone") {
  std::string words, rows;
  for (std::size_t i = 1; i <= max_sentence_words + 1; ++i) {
    words += " w";
    rows += row(std::to_string(i), "w", "0");
  }
  CHECK(outline(words + "\nok") == "!1|ok|");
  CHECK(outline(rows + '\n' + good()) == "!1|ok|");
  CHECK(outline("(ROOT" + words + ")\n(S (A ok))") == "!1|ok|");
  CHECK_THROWS_WITH(parse_brackets(std::string(100000, '(')), mentions("4000 levels"));
}

TEST_CASE("prose is not mistaken for trees") {
  const std::string line = GENERATE("( laughter ) yes", "(laughter)", "(see below)", "( a ( b ) c )",
                                    "( ( a b ) )", "( UN ) talks", "( A B )", "(", "(a (b) c) d", "# 1 fan",
                                    "#tag", "1\tone", "1 2 3 4 5 6 7 8 9 10", "(I think) so", "( TOP 10 )");
  CAPTURE(line);
  const std::string words = join_tokens(split_tokens(line));
  CHECK(outline(line) == words + '|');
  CHECK(outline("\n\n" + line + "\nnext\n") == "||" + words + "|next|");
}

TEST_CASE("the format is recognised, or given") {
  CHECK(reader_of("").format() == InputFormat::tokens);
  CHECK(reader_of("# a note\n" + good()).format() == InputFormat::conllu);
  CHECK(reader_of("1\ta\t_\tNOUN\n").format() == InputFormat::conllu);
  for (const char* text : {"(NN dog)", "(s (nn dog))", "( S ( NN dog ) )", "(ROOT (S (NP", "(S"}) {
    CHECK(reader_of(text).format() == InputFormat::brackets);
  }
  CHECK(outline("\xE9\nok") == "!1|ok|");
  CHECK(outline("(S (A a))", InputFormat::tokens) == "(S (A a))|");
}

TEST_CASE("a sentence is returned without reading past it") {
  const std::string sentence = GENERATE(as<std::string>(), "a b\n", "( a )\n", "(S (A a))\n", "(())\n",
                                        "(ROOT\n  (A a))\n", "# text = ok\n" + good());
  int reads = 0;
  SentenceReader reader(LineReader(
      [&](std::span<char> buffer) {
        ++reads;
        return sentence.copy(buffer.data(), buffer.size());
      },
      "pipe"));
  for (int count = 1; count <= 3; ++count) {
    CHECK(reader.next().has_value());
    CHECK(reads == count);
  }
}

TEST_CASE("damage to one line of brackets leaves the others") {
  const std::string tree = "(ROOT (S (NP (DT a) (NN dog)) (VBD ran)))";
  std::mt19937 random(3);
  for (int round = 0; round < 200; ++round) {
    std::string damaged = tree.substr(0, 1 + random() % tree.size());
    damaged[random() % damaged.size()] = "())x\xFF"[random() % 5];
    CAPTURE(damaged);
    const std::string result = outline("(ROOT (A a))\n" + damaged + "\n(ROOT (B b))\n");
    REQUIRE((result.starts_with("a|") && result.ends_with("|b|") && std::ranges::count(result, '|') == 3));
  }
}

TEST_CASE("unedited treebanks read") {
  const auto [name, expected] =
      GENERATE(table<std::string, std::size_t>({{"fr_pud-ud-test.conllu", 1000}, {"gum-news.ptb", 104}}));
  const auto path = testing::corpus_file("data/wild/" + name);
  if (!path) return;
  SentenceReader reader{LineReader(*path)};
  std::size_t count = 0;
  for (; const auto sentence = reader.next(); ++count) {
    const auto* tree = std::get_if<DependencyTree>(&*sentence);
    if (tree != nullptr) REQUIRE(join_tokens(tokens(phrase_view(*tree))) == join_tokens(tokens(*tree)));
  }
  CHECK(count == expected);
}

}  // namespace readers_test
