// Sound as it stands. Each macro takes one requirement away, and run.sh checks which concept the error names.
#include "graft/search/decoder.hpp"
#include "graft/tree/phrase_tree.hpp"

struct OneLeaf {
  static int root() { return 0; }
  static std::vector<int> children(int /*node*/) { return {}; }
  static std::string word(int /*node*/) { return "cat"; }
#ifndef NOT_A_Tree
  static std::string label(int /*node*/) { return "NN"; }
#endif
};

struct Empty {
  static std::vector<graft::Symbol> target() { return {}; }
#ifndef NOT_A_Rule
  static std::size_t arity() { return 0; }
#endif
};

struct Source {
  using Rule = Empty;
};

struct Constant {
  static constexpr std::array names{"constant"};
  static void score(const Empty& /*rule*/, graft::FeatureValues& values) { values.add(0, 1); }
};

void use() {
  graft::to_phrase_tree(OneLeaf{});
  const graft::Decoder decoder(Source{}, graft::FeatureSet(Constant{}));
}
