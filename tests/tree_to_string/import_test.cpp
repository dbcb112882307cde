#include "graft/systems/tree_to_string/import.hpp"

#include <random>
#include <set>

#include "graft/features/counts.hpp"
#include "graft/io/arpa.hpp"
#include "graft/io/brackets.hpp"
#include "graft/systems/tree_to_string/decoder.hpp"
#include "support/catch.hpp"
#include "support/files.hpp"

namespace import_test {

using namespace graft;
using namespace graft::testing;
using tree_to_string::make_decoder;

const std::string unigrams =
    "\\data\\\nngram 1=7\n\\1-grams:\n-5 <unk>\n0 <s>\n-1 </s>\n-1 il\n-2 vit\n-3 rex\n-1 (\n\\end\\\n";

// The two rules for "he" are apart, which Travatar's own loader would not take.
const std::string table = R"~(NP ( PRP ( "he" ) ) ||| "lui" @ NP ||| p=-3
S ( x0:NP S' ( VBD ( "saw" ) x1:NP ) ) ||| x1:NP x0:NP "vit" @ S ||| p=-1 my_own=2 ||| 1 1 1 ||| 0-0

NP ( PRP ( "he" ) ) ||| "il" ||| p=-2 ||| 1 1 1 ||| 0-0
)~";

tree_to_string::Model import_text(const std::string& rules, const std::string& weights = "p=1 lm=1",
                                  const tree_to_string::ImportOptions& options = {},
                                  const Reporter& reporter = {}) {
  LineReader rule_lines = LineReader::from_text(rules, "rules");
  LineReader arpa_lines = LineReader::from_text(unigrams);
  LineReader weight_lines = LineReader::from_text(weights, "weights");
  return tree_to_string::import_travatar(rule_lines, read_arpa(arpa_lines),
                                         read_travatar_weights(weight_lines), options, reporter);
}

std::string best_text(const tree_to_string::Model& model, const std::string& tree) {
  return join_tokens(make_decoder(model).translate(parse_brackets(tree)).at(0).words);
}

TEST_CASE("an imported model, saved and opened, scores as Travatar does") {
  const ScratchFolder folder;
  import_text(table, "p=1 my_own=0.25\nlm=0.5\nlmunk=-7\nunk=-10").save(folder / "model");
  const auto model = tree_to_string::Model::open(folder / "model");
  const auto decoder = make_decoder(model, {}, RuleCount{});
  CHECK(join_tokens(decoder.feature_names()) == "p my_own unk lm lmunk rules");
  const auto list =
      decoder.translate(parse_brackets("(S (NP (PRP he)) (VBD saw) (NP (NNP rex)))"), {.size = 9});
  REQUIRE(list.size() == 2);
  CHECK(join_tokens(list[0].words) == "rex il vit");
  // The fall-back applies twice, over "rex", which the language model knows.
  CHECK(list[0].score == Approx(-3 + 0.25 * 2 - 10 * 2 + 0.5 * -7));
  CHECK(list[0].features[5] == 4);
  CHECK(list[0].alignment == Links{{0, 1}, {1, 2}, {2, 0}});
  CHECK(join_tokens(list[1].words) == "rex lui vit");
  CHECK(list[1].score == Approx(-4 + 0.25 * 2 - 10 * 2 + 0.5 * -11 - 7));
  CHECK(decoder.translate(PhraseTree()).empty());
}

TEST_CASE("the binarisation of an imported table is stored with it") {
  const std::string rules =
      "S ( S' ( x0:A x1:B ) x2:C ) ||| x2 x1 x0 |||\nS ( x0:A x1:B x2:C ) ||| x1 x0 x2 |||";
  const std::string tree = "(S (A a) (B b) (C c))";
  CHECK(best_text(import_text(rules), tree) == "a b c");
  CHECK(best_text(import_text(rules, "", {Binarisation::left}), tree) == "c b a");
  CHECK(best_text(import_text(rules, "", {Binarisation::none}), tree) == "b a c");
}

TEST_CASE("imported words and labels are read as the tree reader spells them") {
  const auto model = import_text(R"~(TOP ( x0:-LRB- x1:X ) ||| x1 x0 ||| p=0
-LRB- ( "-LRB-" ) ||| "(" """ "|||" "x0" ||| p=0
X ( "new" "york" ) |||  ||| p=0)~");
  CHECK(best_text(model, "(TOP (-LRB- -LRB-) (X new york))") == "( \" ||| x0");
}

TEST_CASE("import reports weights and features that lack each other, and keeps a column called lm") {
  std::string warnings;
  const Reporter reporter{.on_warning = [&](std::string_view text) { warnings.append(text); }};
  const auto model =
      import_text("A ( \"a\" ) ||| \"il\" ||| lm=5 q=1 unk=3", "lm=2 unk=1 parse=1", {}, reporter);
  CHECK_THAT(warnings, mentions("'q' has no weight") && mentions("no rule has the feature 'parse'"));
  CHECK(make_decoder(model).translate(parse_brackets("(A a)")).at(0).score == Approx(2 * (5 - 2) + 3));
}

TEST_CASE("import names the line and the cause of a fault") {
  const auto [rule, cause] = GENERATE(Catch::Generators::table<std::string, std::string>({
      {R"(A ( "a" ))", "three fields"},
      {R"(A ( "a" ) ||| "b")", "three fields"},
      {R"(A ( "a" ||| "b" ||| p=1)", "not one tree"},
      {R"(A ( ) ||| "b" ||| p=1)", "not one tree"},
      {R"("a" "b" @ X ||| "b" ||| p=1)", "not one tree"},
      {R"(A ( a ) ||| "b" ||| p=1)", "neither a quoted word"},
      {R"(A ( x1:B ) ||| x1 ||| p=1)", "from left to right"},
      {R"(A ( x0:B x1:C ) ||| x0 x0 ||| p=1)", "each variable"},
      {R"(A ( "a" ) ||| "b" |COL| "c" ||| p=1)", "factors"},
      {R"(A ( "a" ) ||| "b" ||| p=1e99)", "finite number"},
      {R"(A ( "a" ) ||| "b" ||| p=1 ||| 1 ||| 0)", "not a link"},
      {R"(A ( "a" ) ||| "b" ||| p=1 ||| 1 ||| 0-1)", "two words"},
  }));
  CHECK_THROWS_WITH(import_text(table + rule), mentions("rules:5: ") && mentions(cause));
}

TEST_CASE("import refuses an empty table and bad weights") {
  CHECK_THROWS_WITH(import_text("\n"), mentions("no rules"));
  CHECK_THROWS_WITH(import_text(table, "p=1\nlm 2"), mentions("weights:2: 'lm' is not name=value"));
  CHECK_THROWS_WITH(import_text(table, "p=1 p=2"), mentions("a weight already"));
}

std::string random_tree(std::mt19937& random, int depth) {
  std::string text = random() % 2 == 0 ? "(A " : "(B ";
  if (depth == 0 || random() % 4 == 0) return text + (random() % 2 == 0 ? "a)" : "b)");
  for (auto children = 1 + random() % 2; children > 0; --children) text += random_tree(random, depth - 1);
  return text + ')';
}

/// Every fragment at the node, with "x" for each variable's name.
std::vector<std::string> every_fragment(const PhraseTree& tree, std::uint32_t node) {
  std::vector<std::string> all{std::string(tree.label(node)) + " ("};
  if (tree.is_leaf(node)) all[0].append(" \"").append(tree.word(node)).append("\"");
  for (const std::uint32_t child : tree.children(node)) {
    std::vector<std::string> parts = every_fragment(tree, child);
    parts.push_back("x:" + std::string(tree.label(child)));
    std::vector<std::string> longer;
    for (const std::string& start : all) {
      for (const std::string& part : parts) longer.emplace_back(start).append(" ").append(part);
    }
    all = longer;
  }
  for (std::string& fragment : all) fragment += " )";
  return all;
}

/// Its score is the fragment's number.
std::string rule_for(const std::string& fragment, std::uint32_t number) {
  std::string source;
  std::string target;
  int variables = 0;
  for (const char letter : fragment) {
    source += letter;
    if (letter != 'x') continue;
    source += std::to_string(variables);
    target.append(" x").append(std::to_string(variables++));
  }
  return source + " |||" + target + " ||| p=" + std::to_string(number) + '\n';
}

TEST_CASE("the trie matches exactly the fragments that enumeration finds") {
  std::mt19937 random(1);
  Vocabulary fragments;
  for (int i = 0; i < 300; ++i) {
    const PhraseTree tree = parse_brackets(random_tree(random, 3));
    const auto all = every_fragment(tree, tree.root());
    fragments.add(all[random() % all.size()]);
  }
  std::string rules;
  for (WordId id = 0; id < fragments.size(); ++id) rules += rule_for(std::string(fragments.spell(id)), id);
  const auto model = import_text(rules);
  for (int i = 0; i < 40; ++i) {
    const PhraseTree tree = parse_brackets(random_tree(random, 3));
    std::multiset<std::pair<NodeId, WordId>> expected;
    for (std::uint32_t node = 0; node < tree.size(); ++node) {
      for (const std::string& fragment : every_fragment(tree, node)) {
        if (fragments.find(fragment) != no_id) expected.emplace(node, fragments.find(fragment));
      }
    }
    std::multiset<std::pair<NodeId, WordId>> found;
    const auto forest = tree_to_string::RuleSource(model).forest(tree);
    for (EdgeId edge = 0; edge < forest.edge_count(); ++edge) {
      const auto scores = forest.rules(forest.edge(edge).bundle).front().scores();
      if (scores.size() == 1) found.emplace(forest.edge(edge).head, static_cast<WordId>(scores[0]));
    }
    REQUIRE(found == expected);
  }
}

TEST_CASE("a phrase of 300 words translates") {
  std::string tree = "(S";
  for (int i = 0; i < 300; ++i) tree += " (NP (PRP he))";
  const auto model = import_text(table);
  CHECK(make_decoder(model, {{.beam = 2}}).translate(parse_brackets(tree + ')')).at(0).words.size() == 300);
}

}  // namespace import_test
