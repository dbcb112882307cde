// Packs scored trees of one sentence, such as a parser's k best, into a ParseForest.
//
// Trees share a node where they have the same label over the same words, and for a dependency also the same
// head word and relation. The forest therefore has more trees than were given: it joins what one tree does
// inside a node to what another does outside it. An edge weighs what the best tree that has it scores, less
// what the best tree that has its head does. So the best tree scores 0, and a tree that departs from it in
// one place keeps its distance.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <tuple>
#include <vector>

#include "graft/tree/parse_forest.hpp"

namespace graft {

class ParsePacker {
 public:
  /// An empty tree is passed over. Throws ForestError for a tree of another kind, or with other words, than
  /// the first.
  void add(const PhraseTree& tree, double score = 0);
  void add(const DependencyTree& tree, double score = 0);

  [[nodiscard]] ParseForest finish() const;

 private:
  struct Edge {
    std::vector<std::uint32_t> tails;
    double best_score;
  };
  struct Node {
    ParseNode description;
    std::vector<Edge> edges{};
  };
  /// The label, the relation, and numbers that say which words the node has.
  using Key = std::tuple<std::string, std::string, std::vector<std::uint32_t>>;

  void require_same_sentence(TreeKind kind, const std::vector<std::string_view>& words);
  std::uint32_t node_for(ParseNode description, std::vector<std::uint32_t> place);
  static void note_edge(Node& head, std::vector<std::uint32_t> tails, double score);

  std::optional<TreeKind> kind_;
  std::vector<std::string> words_;
  std::map<Key, std::uint32_t> numbers_;
  std::vector<Node> nodes_;
  Node goal_;
};

/// Returns the forest that has this tree and no other.
template <Tree T>
[[nodiscard]] ParseForest to_parse_forest(const T& tree) {
  ParsePacker packer;
  if constexpr (DependencyTreeLike<T>) {
    packer.add(to_dependency_tree(tree));
  } else {
    packer.add(to_phrase_tree(tree));
  }
  return packer.finish();
}

}  // namespace graft

#ifndef GRAFT_COMPILED
#include "graft/tree/detail/parse_packer_definitions.hpp"
#endif
