// Forests of parses: how they are packed, viewed and read, and what is refused.
#include <map>
#include <set>

#include "forests/random_parses.hpp"
#include "graft/io/sentence_reader.hpp"
#include "graft/parse/forest_views.hpp"
#include "graft/tree/forest_like.hpp"
#include "graft/tree/phrase_view.hpp"
#include "support/catch.hpp"

namespace forest_tests {

std::map<std::string, double> all_phrase_trees(const ParseForest& forest,
                                               Binarisation direction = Binarisation::none) {
  std::map<std::string, double> trees;
  for (const ForestTree& tree : likely_trees(forest, 100'000))
    trees[format_brackets(binarise(std::get<PhraseTree>(forest.tree(tree.edges)), direction))] = tree.score;
  return trees;
}

TEST_CASE("a packed forest joins what its trees do in different places") {
  ParsePacker packer;
  packer.add(parse_brackets("(S (X (A a)) (Y (B b)))"), -1);
  packer.add(parse_brackets("(S (X (C a)) (Y (B b)))"), -2);
  packer.add(parse_brackets("(S (X (A a)) (Y (D b)))"), -4);
  const auto brackets = [](const char* text) { return format_brackets(parse_brackets(text)); };
  CHECK(all_phrase_trees(packer.finish()) ==
        std::map<std::string, double>{{brackets("(S (X (A a)) (Y (B b)))"), 0},
                                      {brackets("(S (X (C a)) (Y (B b)))"), -1},
                                      {brackets("(S (X (A a)) (Y (D b)))"), -3},
                                      {brackets("(S (X (C a)) (Y (D b)))"), -4}});
  CHECK_THROWS_AS(packer.add(parse_brackets("(S (A a) (B c))")), ForestError);
  CHECK_THROWS_AS(packer.add(DependencyTree{{"a", "A", 0}, {"b", "B", 1}}), ForestError);
}

TEST_CASE("a tree comes back whole from its forest") {
  std::mt19937 random(1);
  for (int trial = 0; trial < 20; ++trial) {
    const DependencyTree tree = random_parse(random, random_sentence(random));
    REQUIRE(to_parse_forest(tree).has_one_tree());
    REQUIRE(format_conllu(std::get<DependencyTree>(to_parse_forest(tree).tree())) == format_conllu(tree));
    REQUIRE(to_parse_forest(phrase_view(tree)).tree() == Sentence(phrase_view(tree)));
  }
  CHECK(to_parse_forest(PhraseTree()).empty());
}

TEST_CASE("likely trees have every edge, and binarising a forest binarises each of its trees") {
  std::mt19937 random(2);
  for (int trial = 0; trial < 20; ++trial) {
    const ParseForest forest = random_parses(random);
    std::set<std::uint32_t> edges;
    for (const ForestTree& tree : likely_trees(forest, 1)) {
      REQUIRE(forest.derivation(tree.edges) == tree.edges);
      edges.insert(tree.edges.begin(), tree.edges.end());
    }
    REQUIRE(edges.size() == forest.edge_count());
    const ParseForest phrases = phrase_view(forest, 10);
    for (const Binarisation direction : {Binarisation::left, Binarisation::right})
      REQUIRE(all_phrase_trees(binarise(phrases, direction)) == all_phrase_trees(phrases, direction));
  }
}

/// A user's own forest, whose nodes are named. A leaf's name is its word.
struct NamedForest {
  using Edge = std::pair<std::vector<std::string>, double>;
  std::map<std::string, std::vector<Edge>> productions;

  static std::string root() { return "S"; }
  static std::string label(const std::string& node) { return node; }
  static std::string word(const std::string& node) { return node; }
  std::vector<Edge> edges(const std::string& node) const {
    return productions.contains(node) ? productions.at(node) : std::vector<Edge>();
  }
  static const std::vector<std::string>& tails(const Edge& edge) { return edge.first; }
  static double score(const Edge& edge) { return edge.second; }
};

struct NamedDependencies : NamedForest {
  static std::size_t position(const std::string& node) { return node == "S" ? 0 : node[0] - 'a' + 1; }
};

TEST_CASE("a user's forest is copied, and one that is no forest is refused with the cause") {
  using Catch::Contains;
  const auto edge = [](Tokens tails, double score = 0) { return NamedForest::Edge(std::move(tails), score); };
  const ParseForest forest = to_parse_forest(
      NamedForest{{{"S", {edge({"a", "b"}, -2), edge({"X"}, -1)}}, {"X", {edge({"a", "b"})}}}});
  CHECK(std::get<PhraseTree>(forest.tree()).size() == 4);
  CHECK(forest.best_score(forest.goal()) == -1);

  const auto phrases = [&](std::vector<NamedForest::Edge> of_root) {
    return to_parse_forest(NamedForest{{{"S", std::move(of_root)}, {"X", {edge({"S"})}}}});
  };
  CHECK_THROWS_WITH(phrases({edge({"a"}), edge({"X"})}), Contains("cycle"));
  CHECK_THROWS_WITH(phrases({edge({"a", "b"}), edge({"a"})}), Contains("gap"));
  CHECK_THROWS_WITH(phrases({edge({"a", "b"}), edge({"b", "a"})}), Contains("two places"));
  CHECK_THROWS_WITH(phrases({edge({"a", "b"}), edge({"a", "c"})}), Contains("another tree has"));
  CHECK_THROWS_WITH(phrases({edge({"a"}, NAN)}), Contains("finite"));
  CHECK_THROWS_AS(phrases(std::vector(max_forest_edges, edge({"a"}))), LimitError);

  const auto dependencies = [&](Tokens children) {
    return to_parse_forest(NamedDependencies{{{{"S", {edge(std::move(children))}}}}});
  };
  CHECK(std::get<DependencyTree>(dependencies({"b", "a"}).tree()).children(0).size() == 2);
  CHECK_THROWS_WITH(dependencies({"b"}), Contains("gap"));
  CHECK_THROWS_WITH(dependencies({"a", "a"}), Contains("twice"));
}

const std::string egret_forest = R"(sentence :
time flies
NN[0,0] => time ||| 0
VBZ[1,1] => flies ||| -0.25
NNS[1,1] => flies ||| -1
S^g[0,1] => NN[0,0] VBZ[1,1] ||| -0.5
S^g[0,1] => NN[0,0] NNS[1,1] ||| -0.5

)";

TEST_CASE("Egret's forests are recognised, and a failed parse keeps its place") {
  SentenceReader reader(LineReader::from_text("sentence 1:\nno parse\n\n\n" + egret_forest, "in"));
  CHECK(reader.format() == InputFormat::egret);
  CHECK(reader.next() == Sentence(PhraseTree()));
  const auto best = std::get<PhraseTree>(reader.next().value());
  CHECK(best.label(best.root()) == "S");
  CHECK(best.label(best.leaves()[1]) == "VBZ");
  CHECK(likely_trees(reader.parses(), 9).at(1).score == -1.5);
  CHECK_FALSE(reader.next());
}

TEST_CASE("a bad Egret forest is refused with its line, and costs only itself") {
  const auto [edges, fault] = GENERATE(table<std::string, std::string>(
      {{"A[0,0] => a\n", "in:3: an edge must look like"},
       {"A[0,0] => b ||| 0\n", "in:3: 'b' is neither the word at its place"},
       {"A[0,2] => A[0,0] ||| 0\n", "in:3: 'A[0,2]' is neither"},
       {"A[0,0] => a ||| 0\nS[0,1] => A[0,0] ||| 0\n", "in:4: the children of S[0,1] leave a gap"},
       {"A[0,0] => a ||| 0\n", "in:1: no node covers the whole sentence"},
       {"S[0,1] => A[0,0] B[1,1] ||| 0\n", "in:1: the node 'a' has no edge"},
       {"S[0,1] => S[0,1] ||| 0\n", "in:1: each node over the whole sentence is a child of one"},
       {"S[0,1] => X[0,1] ||| 0\nX[0,1] => X[0,1] ||| 0\n",
        "in:1: the node 'X' is among its own descendants"}}));
  EgretReader reader(LineReader::from_text("sentence :\na b\n" + edges + '\n' + egret_forest, "in"));
  CHECK_THROWS_WITH(reader.next(), Catch::Contains(fault));
  CHECK(reader.next().value().words().size() == 2);
}

TEST_CASE("the k best parses of a sentence are packed, and a bad one costs only its sentence") {
  const auto parse = [](int rank, const char* score, const char* second, int head) {
    return "# parse_rank = " + std::to_string(rank) + "\n# parse_score = " + score + '\n' +
           format_conllu({{"a", "A", head == 0 ? 2U : 0U}, {second, "B", static_cast<std::uint32_t>(head)}});
  };
  const std::string good = parse(1, "-1", "b", 1) + parse(2, "-3", "b", 0);
  SentenceReader reader(LineReader::from_text(good + parse(1, "0", "b", 1) + parse(2, "-1", "c", 0) +
                                                  parse(1, "x", "b", 1) + parse(2, "0", "b", 0) + good,
                                              "in"),
                        {.format = InputFormat::conllu_nbest});
  CHECK(std::get<DependencyTree>(reader.next().value()).root() == 0);
  CHECK(likely_trees(reader.parses(), 9).at(1).score == -2);
  CHECK_THROWS_WITH(reader.next(), Catch::Contains("the same words"));
  CHECK_THROWS_WITH(reader.next(), Catch::Contains("parse_score is not a number"));
  CHECK(reader.next());
  CHECK_FALSE(reader.next());
}

}  // namespace forest_tests
