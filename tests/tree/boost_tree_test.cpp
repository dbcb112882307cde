#include "graft/tree/boost_tree.hpp"

#include <boost/graph/adjacency_list.hpp>
#include <boost/graph/reverse_graph.hpp>
#include <string>

#include "graft/io/brackets.hpp"
#include "graft/tree/dependency_tree.hpp"
#include "support/catch.hpp"

namespace boost_tree_test {
using namespace graft;

struct Token {
  std::string label, word, relation;
  int position = 0;
};

TEST_CASE("an undirected graph is a phrase tree") {
  boost::adjacency_list<boost::vecS, boost::listS, boost::undirectedS, Token> graph;
  const auto noun = add_vertex({"NN", "dogs", "", 0}, graph);
  const auto verb = add_vertex({"VB", "run", "", 0}, graph);
  const auto clause = add_vertex({"S", "", "", 0}, graph);
  add_edge(noun, clause, graph);
  add_edge(clause, verb, graph);
  const BoostTree tree(graph, clause, get(&Token::label, graph), get(&Token::word, graph));
  STATIC_REQUIRE(!DependencyTreeLike<decltype(tree)>);
  CHECK(format_brackets(to_phrase_tree(tree)) == "(S (NN dogs) (VB run))");
}

TEST_CASE("a graph with positions is a dependency tree") {
  boost::adjacency_list<boost::vecS, boost::vecS, boost::bidirectionalS, Token> graph;
  const auto verb = add_vertex({"VB", "run", "root", 1}, graph);
  add_edge(add_vertex({"RB", "off", "advmod", 2}, graph), verb, graph);
  add_edge(add_vertex({"NN", "dogs", "nsubj", 0}, graph), verb, graph);
  const auto downward = boost::make_reverse_graph(graph);
  const BoostTree tree(downward, verb, get(&Token::label, graph), get(&Token::word, graph),
                       get(&Token::position, graph), get(&Token::relation, graph));
  CHECK(tree.word(tree.children(tree.root()).front()) == "dogs");
  CHECK(to_dependency_tree(tree) ==
        DependencyTree({{"dogs", "NN", 2, "nsubj"}, {"run", "VB", 0, "root"}, {"off", "RB", 2, "advmod"}}));
}

}  // namespace boost_tree_test
