// Trees as other tools write them.
#include "graft/align/parallel_check.hpp"
#include "graft/io/sentence_reader.hpp"
#include "graft/tree/map_words.hpp"
#include "support/catch.hpp"

#include <random>

namespace dialects_test {
using namespace graft;

/// Each sentence's words and a "|".
std::string words_in(const std::string& text, const InputOptions& options = {}) {
  SentenceReader reader(LineReader::from_text(text, "in"), options);
  std::string result;
  while (const auto sentence = reader.next()) result += join_tokens(tokens(*sentence)) + '|';
  return result;
}

std::string word_row(const std::string& id, const std::string& form, const std::string& head,
                     const std::string& misc = "_") {
  return id + '\t' + form + "\t_\tNOUN\tNN\t_\t" + head + "\tdep\t_\t" + misc + '\n';
}
const std::string sentence_ab = word_row("1", "a", "2") + word_row("2", "b", "0") + '\n';

DependencyTree tree_in(const std::string& text, const InputOptions& options = {}) {
  return std::get<DependencyTree>(*SentenceReader(LineReader::from_text(text), options).next());
}

TEST_CASE("parentheses in a leaf are its own") {
  const std::string word = GENERATE("dog(s)", "f(x)", "f(g(x))", "print()", "(s)he", "(a)", "a)b", ":-)",
                                    ";-)", ":-(", ":)", "(", ")");
  CAPTURE(word);
  CHECK(words_in("(ROOT (NP (SYM " + word + ") (NN a)))\n(ROOT (NP (NN a) (SYM " + word + ")))") ==
        word + " a|a " + word + '|');
  CHECK(words_in("(ROOT\n  (NP (SYM " + word + ")\n    (NN a)))\n\n(ROOT\n  (NN b))") == word + " a|b|");
}

TEST_CASE("other parentheses are the tree's") {
  CHECK(words_in("(S(NP(DT a)(NN b))(: :))") == "a b :|");
  CHECK(words_in("(ROOT (S (NP (PRO)) (SYM :-)))") == ":-|");
  CHECK(words_in("(ROOT (S (LS 1)) (NN a)))") == "1) a|");
  const PhraseTree german = parse_brackets("(ROOT ($( \") ($( () (NN Haus) ($( )))");
  CHECK(join_tokens(tokens(german)) == "\" ( Haus )");
  CHECK(german.label(german.leaves()[0]) == "$(");
  CHECK(parse_brackets(format_brackets(german)) == german);
}

TEST_CASE("all Penn escapes are read, and a model that has them still matches") {
  const PhraseTree tree = parse_brackets(R"((S (X -LSB-) (X -rsb-) (X -LCB-) (X -RCB-) (X 1\/2) (X \*\*)))");
  CHECK(join_tokens(tokens(tree)) == "[ ] { } 1/2 **");
  Vocabulary known;
  known.add_all(split_tokens(R"(-LSB- -rsb- { -LCB- 1\/2)"));
  CHECK(join_tokens(tokens(respell_words(tree, known))) == R"(-LSB- -rsb- { } 1\/2 **)");
  CHECK(known_spelling("-lcb-", known) == "{");
}

TEST_CASE("what stands around bracketed trees is no sentence") {
  const std::string a = "(ROOT (NP (NN a)))";
  const std::string pretty = "(ROOT\n  (NN b))\n\n";
  CHECK(words_in("doc-1\t" + a + "\ndoc-2\t\n3 " + a) == "a||a|");
  CHECK(words_in("<DOC>\n<DOCID>7</DOCID>\n<S ID=1>\n" + a + "\n</S>\n\n<S ID=2>\n</S>\n<S ID=3> " + a +
                 " </S>\n</DOC>") == "a||a|");
  CHECK(words_in("# parser 1.0\n%% notes\n\n" + a + "\n# next\n" + a) == "a|a|");
  CHECK(words_in("SENTENCE_SKIPPED_OR_UNPARSABLE\n" + a +
                 "\nSentence skipped: no PCFG fallback.\nSENTENCE_SKIPPED_OR_UNPARSABLE\n" + a) == "|a||a|");
  CHECK(words_in(a + "\n\n" + pretty + a + "\n\n" + pretty) == "a|b|a|b|");
  CHECK(words_in(a + "\n\n" + a + "\n\n" + pretty) == "a|a|b|");
  CHECK(words_in(a + "\n\n" + a + '\n' + a) == "a||a|a|");
  CHECK(words_in("(ROOT (S (NN a) (_SP \n\n) (NN b)))\n" + a) == "a b|a|");
}

TEST_CASE("comments and blank lines in CoNLL-U add no sentence") {
  CHECK(words_in("# written by a parser\n# model = small\n\n" + sentence_ab + sentence_ab + "# the end\n") ==
        "a b|a b|");
  CHECK(words_in("# sent_id = 1\n# text = a b\n\n" + sentence_ab + "# sent_id = 2\n\n# text = a b\n" +
                 sentence_ab) == "a b|a b|");
  CHECK(words_in("# sent_id = 1\n# text = lost\n\n# sent_id = 2\n" + sentence_ab + "# sent_id = 3\n") ==
        "|a b||");
  CHECK(words_in(sentence_ab + "SENTENCE_SKIPPED_OR_UNPARSABLE\n\n" + sentence_ab) == "a b||a b|");
}

TEST_CASE("a word that is only white space goes, and its children go to its head") {
  const std::string blank = GENERATE(" ", "\n", "\n\n");
  const std::string text = word_row("1", "a", "2") + "2\t" + blank + '\t' + blank +
                           "\tSPACE\t_SP\t_\t3\tdep\t_\t_\n" + word_row("3", "b", "0") + '\n';
  CHECK(words_in(text + sentence_ab) == "a b|a b|");
  CHECK(tree_in(text) == tree_in(sentence_ab));
}

TEST_CASE("other layouts of columns give the same tree") {
  const DependencyTree clean = tree_in(sentence_ab);
  CHECK(tree_in("# global.columns = FORM HEAD XPOS X:Y UPOS "
                "DEPREL\na\t2\tNN\t*\tNOUN\tdep\nb\t0\tNN\t*\tNOUN\tdep\n") == clean);
  CHECK(tree_in("1\ta\t\tNOUN\tNN\t\t2\tdep\t\t\n2\tb\t\tNOUN\tNN\t\t0\tdep\t\t\n") == clean);
  CHECK(tree_in("1\ta\t_\tNOUN\tNN\t_\t2\tdep\n2\tb\t_\tNOUN\tNN\t_\t0\tdep\n") == clean);
  const DependencyTree one_tag({{"a", "NN", 2, "dep"}, {"b", "NN", 0, "dep"}});
  CHECK(tree_in("1\ta\ta\tNN\tO\t2\tdep\n2\tb\tb\tNN\tO\t0\tdep\n") == one_tag);
  CHECK(
      tree_in("1\ta\t_\ta\t_\tNN\t_\t_\t_\t2\t_\tdep\t_\t_\n2\tb\t_\tb\t_\tNN\t_\t_\t_\t0\t_\tdep\t_\t_\n") ==
      one_tag);
}

TEST_CASE("a translation has its multiword tokens as they are written") {
  const std::string text = word_row("1", "va", "0") + word_row("2-3", "au", "_") + word_row("2", "à", "4") +
                           word_row("3", "le", "4") + word_row("4", "parc", "1", "SpaceAfter=No") +
                           word_row("5", ".", "1");
  CHECK(words_in(text) == "va à le parc .|");
  const DependencyTree written = tree_in(text, {.as_written = true});
  CHECK(join_tokens(tokens(written)) == "va au parc .");
  CHECK(written.head(1) == 2);
  ConlluReader reader(LineReader::from_text(text));
  reader.next();
  CHECK(written_text(reader.written()) == "va au parc.");
  CHECK(words_in(word_row("1-2", "au", "_") + word_row("1", "à", "_") + word_row("2", "le", "_"),
                 {.as_written = true, .needs_parse = false}) == "au|");
}

TEST_CASE("SGML gives its segments, and a file of both languages is refused") {
  CHECK(words_in("<refset>\n<doc>\n<seg id=\"1\">a &amp; b</seg><seg id=2/>\n<seg id=\"3\">c < "
                 "d\n<e></seg>\n</doc>") == "a & b||c < d <e>|");
  CHECK_THROWS_WITH(words_in("<?xml version=\"1.0\"?>\n<tmx version=\"1.4\">\n<seg>a</seg>"),
                    mentions("in:2: this is TMX"));
  CHECK(words_in("<s> a </s>\n<b> c") == "<s> a </s>|<b> c|");
}

TEST_CASE("a file that reads well but makes no sense is pointed out") {
  const auto doubts = [](const std::string& text) {
    SentenceReader reader(LineReader::from_text(text, "in"));
    while (reader.next()) {
    }
    std::string said;
    reader.report_doubts({[&](std::string_view warning) { said += warning; }});
    return said;
  };
  CHECK_THROWS_WITH(doubts("(())\n()\n"), mentions("in: 2 of its 2 sentences have no parse"));
  CHECK_THROWS_WITH(doubts(word_row("1", "a", "_") + '\n' + word_row("1", "a", "_")),
                    mentions("no word has a head"));
  CHECK_THAT(doubts("a b ||| c d\ne ||| f\n"), mentions("in: most lines hold |||"));
  CHECK_THAT(doubts("a b\tc d\ne f\tg\n"), mentions("tab"));
  CHECK(doubts("a ||| b\nc\td\ne f\n").empty());
  CHECK(doubts("(S (A a))\n(())\n").empty());
}

TEST_CASE("a binary file is named, at once") {
  using namespace std::string_literals;
  const auto [bytes, kind] = GENERATE(
      table<std::string, std::string>({{"PK\x03\x04\x14\0[Content_Types].xml"s, "Word"},
                                       {"PK\x03\x04\x14\0train.fr"s, "zip archive"},
                                       {"mmap lm http://kheafield.com/code format version 5\n\0"s, "KenLM"},
                                       {"graftbin\x07\0\0\0"s, "graft model"},
                                       {"%PDF-1.4\n"s, "PDF"},
                                       {"\xFD"
                                        "7zXZ\0\0"s,
                                        "xz"},
                                       {"a\0 \0b\0\n\0"s, "UTF-16 without"},
                                       {"\x93\x01\x02\x03\xF7\n\x93\n"s, "binary file"}}));
  LineReader reader = LineReader::from_text(bytes, "in");
  CHECK_THROWS_WITH(reader.next(), mentions("in: it ") && mentions(kind));
  CHECK_FALSE(reader.next());
}

TEST_CASE("sides that have slipped apart, or never belonged together, are noticed") {
  std::mt19937 random(1);
  std::vector<PairLengths> pairs(1000);
  for (PairLengths& pair : pairs) pair.target = (pair.source = 3 + random() % 25) + random() % 5;
  CHECK(misalignment(pairs).empty());
  std::vector<PairLengths> other = pairs;
  std::ranges::sort(other, {}, &PairLengths::source);
  CHECK(misalignment(other).empty());
  other = pairs;
  for (std::size_t i = 600; i + 1 < other.size(); ++i) other[i].target = pairs[i + 1].target;
  CHECK_THAT(misalignment(other), mentions("from about sentence 601") && mentions("1 earlier"));
  for (PairLengths& pair : other) pair.target = 3 + random() % 25;
  CHECK_THAT(misalignment(other), mentions("unrelated"));
}

}  // namespace dialects_test
