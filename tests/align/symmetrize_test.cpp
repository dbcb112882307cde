#include "graft/align/symmetrize.hpp"

#include "graft/core/detail/random.hpp"
#include "graft/io/links.hpp"
#include "support/catch.hpp"

namespace symmetrize_test {
using namespace graft;

std::string join(std::string_view forward, std::string_view reverse, Symmetrization heuristic,
                 const DependencyTree* tree = nullptr) {
  return format_links(symmetrize(parse_links(forward), parse_links(reverse), heuristic, tree));
}

TEST_CASE("grow-diag-final-and lies between the intersection and the union") {
  const auto* forward = "0-0 0-1 1-2 0-5 4-7";
  const auto* reverse = "0-0 1-2 2-3 3-0";
  CHECK(join(forward, reverse, Symmetrization::in_both) == "0-0 1-2");
  CHECK(join(forward, reverse, Symmetrization::in_either) == "0-0 0-1 0-5 1-2 2-3 3-0 4-7");
  CHECK(join(forward, reverse, Symmetrization::grow_diag_final_and) == "0-0 0-1 1-2 2-3 4-7");
  CHECK(join("0-0 65535-65535", "0-0", Symmetrization::grow_diag_final_and) == "0-0 65535-65535");
}

TEST_CASE("the tree heuristic follows arcs, not adjacency") {
  const DependencyTree tree{{"turn", "VB", 0}, {"the", "DT", 3}, {"light", "NN", 1}, {"off", "RP", 1}};
  const auto* forward = "0-0 2-2";
  const auto* reverse = "0-0 1-0 2-2 3-0";
  CHECK(join(forward, reverse, Symmetrization::grow_diag_final_and) == "0-0 1-0 2-2");
  CHECK(join(forward, reverse, Symmetrization::tree, &tree) == "0-0 2-2 3-0");
  CHECK_THROWS_AS(join(forward, reverse, Symmetrization::tree), UsageError);
  CHECK_THROWS_AS(join("4-0", "", Symmetrization::tree, &tree), UsageError);
}

TEST_CASE("under the tree heuristic every target word's sources are connected") {
  detail::SeededRandom random(1);
  for (int trial = 0; trial < 200; ++trial) {
    std::vector<DependencyWord> words;
    words.reserve(6);
    for (std::uint32_t i = 0; i < 6; ++i) {
      words.push_back({"w", "X", i == 0 ? 0 : 1 + static_cast<std::uint32_t>(random.below(i))});
    }
    const DependencyTree tree(words);
    std::array<Links, 2> sides;
    for (Links& side : sides) {
      for (std::uint16_t cell = 0; cell < 24; ++cell) {
        if (random.below(3) == 0) side.push_back({std::uint16_t(cell / 4), std::uint16_t(cell % 4)});
      }
    }
    const Links links = symmetrize(sides[0], sides[1], Symmetrization::tree, &tree);
    std::array<int, 4> tops{};
    for (const Link link : links) {
      const Link above{static_cast<std::uint16_t>(tree.head(link.source)), link.target};
      if (!std::ranges::binary_search(links, above)) ++tops[link.target];
    }
    REQUIRE(std::ranges::max(tops) == 1);
  }
}

}  // namespace symmetrize_test
