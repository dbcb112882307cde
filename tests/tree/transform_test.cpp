// Tree transforms.
#include "graft/tree/transform.hpp"

#include "support/catch.hpp"

namespace transform_tests {

using namespace graft;

TEST_CASE("function words become the heads of their phrases, and keep the tree projective") {
  const DependencyTree tree{{"slept", "VB", 0, "root"}, {"right", "RB", 6, "advmod"},
                            {"out", "IN", 6, "case"},   {"of", "IN", 6, "case:two"},
                            {"the", "DT", 6, "det"},    {"box", "NN", 1, "obl"}};
  const DependencyTree raised{{"slept", "VB", 0, "root"}, {"right", "RB", 3, "advmod"},
                              {"out", "IN", 1, "obl"},    {"of", "IN", 3, "case"},
                              {"the", "DT", 6, "det"},    {"box", "NN", 4, "case:two"}};
  const DependencyTree changed = TreeTransform{"mark,case"}(tree);
  for (std::uint32_t word = 0; word < tree.size(); ++word) {
    CHECK(changed.head(word) == raised.head(word));
    CHECK(changed.relation(word) == raised.relation(word));
  }
  CHECK(TreeTransform{}(tree) == tree);
  CHECK(TreeTransform{"cas,"}(tree).head(5) == 0);
  CHECK(TreeTransform{"case"}(DependencyTree()).empty());
  CHECK(TreeTransform{"cop"}(DependencyTree{{"is", "VB", 2, "cop"}, {"red", "JJ", 0, "root"}}).root() == 0);
}

}  // namespace transform_tests
