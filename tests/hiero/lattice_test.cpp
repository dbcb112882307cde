#include <boost/graph/adjacency_list.hpp>
#include <map>
#include <random>

#include "graft/io/sentence_reader.hpp"
#include "graft/lm/kneser_ney.hpp"
#include "hiero/imported.hpp"
#include "support/catch.hpp"

namespace hiero_test {

struct Heard {
  std::string word;
  double cost = 0;
};
using Graph = boost::adjacency_list<boost::vecS, boost::vecS, boost::directedS, boost::no_property, Heard>;
using Words = std::vector<std::string>;

void for_each_path(const Graph& graph, std::size_t state, const Words& words, double cost,
                   const auto& visit) {
  if (out_degree(state, graph) == 0 && !words.empty()) visit(words, cost);
  for (const auto edge : boost::make_iterator_range(out_edges(state, graph))) {
    Words longer = words;
    if (!graph[edge].word.empty()) longer.push_back(graph[edge].word);
    for_each_path(graph, target(edge, graph), longer, cost + graph[edge].cost, visit);
  }
}

TEST_CASE("a lattice has the derivations of all its paths, and the best of their scores") {
  std::mt19937 random(11);
  const std::string weights =
      GENERATE("PhraseModel_0 -1\nLanguageModel 1\nGlue -0.3\nPassThrough -2\nLatticeCost_0 -0.7",
               "tm_pt_0 1\nlm_0 1\ntm_glue_0 -0.3\nOOVPenalty 0.02\nSourcePath -0.7");
  const NgramModel language =
      estimate_kneser_ney(std::vector{split_tokens("x y z x x"), split_tokens("z z y")}, 3);
  for (int trial = 0; trial < 25; ++trial) {
    std::string grammar;
    for (const char* sides : {"a ||| x", "a ||| y z", "b ||| z", "a b ||| y", "[X] b ||| x [1]",
                              "[X] a [X] ||| [2] y [1]", "c [X] a ||| [1]"})
      grammar += std::string("[X] ||| ") + sides + " ||| " + std::to_string(random() % 30 / 10.0) + '\n';
    const auto decoder =
        hiero::make_decoder(imported(grammar, weights, {}, language), {.search = SearchOptions::unpruned()});

    // The states are numbered against the flow of the arcs.
    const std::size_t start = 1 + random() % 4;
    Graph graph(start + 1);
    for (std::size_t arc = 0; arc < start + 3; ++arc) {
      const std::size_t from = arc < start ? arc + 1 : 1 + random() % start;
      add_edge(from, arc < start ? arc : random() % from,
               {std::array{"a", "a", "b", "c", ""}[random() % 5], random() % 20 / 10.0}, graph);
    }
    const NbestOptions all{.size = 100'000, .distinct = false, .details = false};
    std::vector<double> expected;
    for_each_path(graph, start, {}, 0, [&](const Words& path, double cost) {
      for (const Translation& one : decoder.translate(path, all)) expected.push_back(one.score - 0.7 * cost);
    });
    std::ranges::sort(expected, std::greater());
    const auto found = decoder.translate(graph, all);
    REQUIRE(found.size() == expected.size());
    for (std::size_t rank = 0; rank < found.size(); ++rank)
      REQUIRE(found[rank].score == Approx(expected[rank]).margin(1e-4));
  }
}

TEST_CASE("a short path makes a span short, and alignments count arcs") {
  const auto model = imported("[X] ||| a d ||| good ||| p=1 ||| 0-0 1-0\n", "p 1");
  const auto lattice = parse_plf("((('b',1),('a',3),),(('b',1),),(('c',1),),(('d',1),),)");
  const Translation best = hiero::make_decoder(model, {.chart = {.max_span = 2}}).translate(lattice).at(0);
  CHECK(best.words == Words{"good"});
  CHECK(best.alignment == Links{{1, 0}, {4, 0}});
}

TEST_CASE("the contexts of a lattice with one path are those of its sentence") {
  const auto words = split_tokens("a b c d e f g h i j k");
  CHECK(word_contexts(WordLattice::of_path(words)) == word_contexts(words));
}

TEST_CASE("PLF has escapes, named values, several values or none") {
  const WordLattice lattice =
      parse_plf(R"(( (('l\'', -0.5, 2e1, 1), ("a\\", {'LatticeCost_0': 1, 'x': 2,}, 2),), (('b', 1))))");
  CHECK(std::ranges::equal(lattice.arcs(), std::vector<LatticeArc>{{0, 1, "l'", {{"0", -0.5}, {"1", 20}}},
                                                                   {0, 2, "a\\", {{"0", 1}, {"x", 2}}},
                                                                   {1, 2, "b"}}));
  const auto joined = parse_plf("((('*EPS*',0.5,1),),(('a',0.5,1),),)", ArcValues::probabilities);
  REQUIRE(joined.state_count() == 2);
  CHECK(joined.arcs()[0].values.at(0).value == Approx(std::log(0.25)));
  CHECK(parse_plf("()").empty());
  SentenceReader reader(LineReader::from_text("((('a',1,1),('b',0,1),),)\n"));
  CHECK(reader.format() == InputFormat::plf);
  CHECK(reader.next() == Sentence(Words{"a", "b"}));
  CHECK(reader.lattice().state_count() == 2);
}

TEST_CASE("a cycle, a dead end and any other fault of a lattice is refused by name") {
  const auto [text, cause] =
      GENERATE(table<std::string, std::string>({{"((('a',1,0),),)", "makes a cycle"},
                                                {"((('a',1,1),('b',1,2),),(),)", "state 1 is a dead end"},
                                                {"((('a',1,2),),(('b',1,1),),)", "state 1 cannot be reached"},
                                                {"((('a',1,2),),)", "leads past its end"},
                                                {"((('a',1,1),)", "')' should come next"},
                                                {"((('a,1,1),),)", "quotation does not end"},
                                                {"((('a b',1,1),),)", "not one word"},
                                                {"((('a',x,1),),)", "at byte 8"},
                                                {"((('a',0.5),),)", "whole distance"}}));
  CHECK_THROWS_WITH(parse_plf(text, ArcValues::scores, "file", 7), mentions("file:7: ") && mentions(cause));
  CHECK_THROWS_WITH(WordLattice(4, {{0, 1, "a"}, {1, 2, "b"}, {2, 2, "c"}, {2, 3, "d"}}),
                    mentions("state 2 is on a cycle"));
  CHECK_THROWS_AS(WordLattice::of_path(Words(1001, "a")), LimitError);
}

}  // namespace hiero_test
