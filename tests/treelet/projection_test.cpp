#include "graft/extract/projection.hpp"

#include "support/catch.hpp"
#include "treelet/toy_corpus.hpp"

using namespace graft;
using namespace graft::testing;
using Heads = std::vector<std::uint32_t>;

TEST_CASE("the paper's projection: startup properties and options") {
  const DependencyTree source = parsed("startup/Noun/2 properties/Noun/3 and/Conj/0 options/Noun/3");
  // propriétés et options de démarrage
  Projection projection = project_links(source, 5, parse_links("0-4 1-0 2-1 3-2"), rightmost_head);
  CHECK(projection.heads == Heads{1, no_id, 1, 4, 0});
  reattach(projection);
  CHECK(projection.heads == Heads{1, no_id, 1, 4, 1});
}

TEST_CASE("many source words act as one node") {
  const auto projection =
      project(parsed("a/D/3 credit/N/3 card/N/0"), 2, parse_links("0-0 1-1 2-1"), rightmost_head);
  CHECK(projection.heads == Heads{1, no_id});
  CHECK(projection.sources == Heads{0, 2});
  CHECK(projection.anchors == Heads{0, 1, 1});
}

TEST_CASE("one of many target words heads the others") {
  const DependencyTree source = parsed("a/D/2 potato/N/0");
  const Links links = parse_links("0-0 1-1 1-2 1-3");
  CHECK(project(source, 4, links, rightmost_head).heads == Heads{3, 3, 3, no_id});
  CHECK(project(source, 4, links, leftmost_head).heads == Heads{1, no_id, 1, 1});
}

TEST_CASE("unlinked words at the edges go under the outermost linked words") {
  CHECK(project(parsed("a/D/2 b/N/0"), 4, parse_links("0-1 1-2"), rightmost_head).heads ==
        Heads{1, 2, no_id, 2});
}

TEST_CASE("an unlinked root leaves a forest under a dummy root") {
  CHECK(project(parsed("he/P/2 is/V/0 tall/A/2"), 2, parse_links("0-0 2-1"), rightmost_head).heads ==
        Heads{no_id, no_id});
}

TEST_CASE("any links give a tree whose subtrees are contiguous") {
  std::mt19937 random(1);
  for (int round = 0; round < 500; ++round) {
    const auto corpus = toy_corpus({random_pair(random)});
    const std::size_t size = corpus.target[0].size();
    const Heads heads = project(corpus.source[0], size, corpus.links[0], leftmost_head).heads;
    std::vector<std::set<std::uint32_t>> yields(size);
    for (std::uint32_t word = 0; word < size; ++word) {
      for (auto above = word; above != no_id; above = heads[above])
        REQUIRE(yields[above].insert(word).second);
    }
    for (const auto& yield : yields) REQUIRE(*yield.rbegin() - *yield.begin() + 1 == yield.size());
  }
}
