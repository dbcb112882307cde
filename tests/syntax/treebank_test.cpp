// Reading a treebank, carrying its trees over to other tokens, and scoring against it.
#include "fuzz/target.hpp"
#include "graft/core/detail/random.hpp"
#include "graft/io/conllu.hpp"
#include "graft/io/treebank_reader.hpp"
#include "graft/syntax/accuracy.hpp"
#include "support/catch.hpp"

namespace graft::treebank_tests {

using Words = std::vector<std::string>;

const std::string contractions =
    "1\tI\t_\tPRON\tPRP\t_\t4\tnsubj\t_\t_\n"
    "2\tdo\t_\tAUX\tVBP\t_\t4\taux\t_\tSpaceAfter=No\n"
    "3\tn't\t_\tPART\tRB\t_\t4\tadvmod\t_\t_\n"
    "4\tmix\t_\tVERB\tVB\t_\t0\troot\t_\t_\n"
    "5-6\tdu\t_\t_\t_\t_\t_\t_\t_\t_\n"
    "5\tde\t_\tADP\tIN\t_\t10\tcase\t_\t_\n"
    "6\tle\t_\tDET\tDT\t_\t10\tdet\t_\t_\n"
    "7\twell\t_\tADV\tRB\t_\t9\tadvmod\t_\tSpaceAfter=No\n"
    "8\t-\t_\tPUNCT\tHYPH\t_\t9\tpunct\t_\tSpaceAfter=No\n"
    "9\tknown\t_\tVERB\tVBN\t_\t10\tamod\t_\t_\n"
    "10\tInc.\t_\tPROPN\tNNP\t_\t4\tobl\t_\t_\n\n";

TEST_CASE("a treebank's tree is carried over to the tokens that a tokeniser makes of its text") {
  const Treebank treebank = read_treebank(fuzz::lines_of(contractions), [](std::string_view text) {
    CHECK(text == "I don't mix du well-known Inc.");
    return Words{"I", "don", "'t", "mix", "du", "well-known", "Inc", "."};
  });
  CHECK(treebank.word_count() == 10);
  CHECK(treebank.retokenized_count() == 1);
  CHECK(treebank.tree(0).word(2) == "n't");
  CHECK(treebank.tree(0, TreebankTokens::retokenized) ==
        DependencyTree{{"I", "PRP", 4, "nsubj", "PRON"},
                       {"don", "VBP", 4, "aux", "AUX"},
                       {"'t", "RB", 4, "advmod", "PART"},
                       {"mix", "VB", 0, "root", "VERB"},
                       {"du", "IN", 7, "case", "ADP"},
                       {"well-known", "VBN", 7, "amod", "VERB"},
                       {"Inc", "NNP", 4, "obl", "PROPN"},
                       {".", "NNP", 7, "goeswith", "PROPN"}});
}

TEST_CASE("any division of a text gets a tree, and tokens of another text get none") {
  detail::SeededRandom random(5);
  const std::string text = "abcdefghijklmnop";
  const auto divided = [&] {
    Words parts;
    for (std::size_t at = 0; at < text.size(); at += parts.back().size())
      parts.push_back(text.substr(at, 1 + random.below(4)));
    return parts;
  };
  for (int trial = 0; trial < 100; ++trial) {
    const Words forms = divided();
    std::vector<std::uint32_t> order(forms.size());
    std::iota(order.begin(), order.end(), 0);
    random.shuffle(order);
    std::vector<DependencyWord> words(forms.size());
    std::vector<WrittenToken> written(forms.size());
    for (std::size_t i = 0; i < order.size(); ++i) {
      words[order[i]] = {forms[order[i]], "X", i == 0 ? 0 : order[random.below(i)] + 1, "dep"};
      written[i] = {forms[i]};
    }
    const DependencyTree tree(words);
    REQUIRE(retokenize(tree, written, forms) == tree);
    Words others = divided();
    const DependencyTree carried = retokenize(tree, written, others);
    REQUIRE(std::ranges::equal(tokens(carried), others));
    for (std::uint32_t word = 0; word < carried.size(); ++word)
      REQUIRE(carried.relation(word) != "parataxis");
    others.back() += 'q';
    REQUIRE(retokenize(tree, written, others).empty());
  }
}

TEST_CASE("a form with a space in it is carried over to its parts") {
  const DependencyTree carried = read_treebank(fuzz::lines_of("1\t10 000\t_\tNUM\t_\t_\t0\troot\t_\t_\n"),
                                               [](std::string_view /*text*/) { return Words{"10", "000"}; })
                                     .tree(0, TreebankTokens::retokenized);
  CHECK(carried == DependencyTree{{"10", "NUM", 2, "goeswith"}, {"000", "NUM", 0, "root"}});
}

TEST_CASE("a file that is no treebank is refused, and gaps in one draw warnings") {
  const auto read = [](const std::string& text) {
    std::string warnings;
    const Reporter reporter{[&](std::string_view warning) { warnings.append(warning) += '\n'; }};
    const Treebank treebank = read_treebank(fuzz::lines_of(text), {}, reporter);
    CHECK(treebank.size() == 1);
    return warnings;
  };
  const std::string headless = "1\tcat\t_\tNOUN\tNN\t_\t_\t_\t_\t_\n\n";
  CHECK_THROWS_WITH(read(""), mentions("it has no trees"));
  CHECK_THROWS_WITH(read("\n" + headless + headless), mentions(":2: no word has a head"));
  CHECK_THROWS_WITH(read("The cat sleeps .\n"), mentions(":1: a CoNLL-U line has 10"));
  CHECK_THROWS_WITH(read("1\t_\t_\tNOUN\tNN\t_\t0\troot\t_\t_\n"), mentions("most words are '_'"));
  CHECK(read(contractions).empty());
  CHECK_THAT(read(contractions + headless), mentions(":13: the sentence has no heads"));
  CHECK_THAT(read("1\tcat\t_\t_\t_\t_\t0\t_\t_\t_\n"), mentions("no tag") && mentions("no relation"));
}

TEST_CASE("CoNLL-U is written with the multiword tokens and the spacing that it was read with") {
  ConlluReader reader(fuzz::lines_of("# sent_id = a\n# note\n" + contractions));
  const DependencyTree tree = reader.next().value();
  CHECK(reader.comments() == Words{"# sent_id = a", "# note"});
  CHECK(format_conllu(tree, reader.written()) == contractions);
  CHECK_THROWS_AS(format_conllu(tree, std::span(reader.written()).first(2)), UsageError);
}

TEST_CASE("attachment scores count punctuation and ignore the subtypes of relations") {
  ParseAccuracy accuracy;
  accuracy.add({{"a", "NN", 2, "nsubj", "NOUN"},
                {"b", "VB", 0, "root", "VERB"},
                {"c", "NN", 2, "obj", "NOUN"},
                {".", ".", 3, "punct", "X"}},
               {{"a", "NNS", 2, "nsubj:pass", "NOUN"},
                {"b", "VBD", 0, "root", "VERB"},
                {"c", "NN", 2, "obl", "NOUN"},
                {".", ".", 2, "punct", "PUNCT"}});
  CHECK(accuracy.summary() == "UPOS 75.00, XPOS 50.00, UAS 75.00, LAS 50.00");
  CHECK_THROWS_AS(accuracy.add({{"a", "NN", 0}}, {}), UsageError);
}

}  // namespace graft::treebank_tests
