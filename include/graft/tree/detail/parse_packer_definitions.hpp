// The longer functions of tree/parse_packer.hpp.
#pragma once

#include <algorithm>

#include "graft/tree/parse_packer.hpp"

namespace graft {

GRAFT_DEFINITION void ParsePacker::require_same_sentence(TreeKind kind,
                                                         const std::vector<std::string_view>& words) {
  if (!kind_) {
    kind_ = kind;
    words_.assign(words.begin(), words.end());
  }
  if (kind != *kind_ || !std::ranges::equal(words, words_))
    throw ForestError("the parses of one sentence must be of one kind, and have the same words");
}

GRAFT_DEFINITION std::uint32_t ParsePacker::node_for(ParseNode description,
                                                     std::vector<std::uint32_t> place) {
  const auto [found, is_new] = numbers_.try_emplace(
      {description.label, description.relation, std::move(place)}, static_cast<std::uint32_t>(nodes_.size()));
  if (is_new) nodes_.push_back({std::move(description)});
  return found->second;
}

GRAFT_DEFINITION void ParsePacker::note_edge(Node& head, std::vector<std::uint32_t> tails, double score) {
  const auto same = std::ranges::find(head.edges, tails, &Edge::tails);
  if (same == head.edges.end()) {
    head.edges.push_back({std::move(tails), score});
  } else {
    same->best_score = std::max(same->best_score, score);
  }
}

GRAFT_DEFINITION void ParsePacker::add(const PhraseTree& tree, double score) {
  if (tree.empty()) return;
  require_same_sentence(TreeKind::phrases, tokens(tree));
  std::vector<std::uint32_t> packed(tree.size());
  // Phrases over the same words are told apart by their height, or two trees could make a cycle of them.
  std::vector<std::uint32_t> heights(tree.size());
  for (std::uint32_t node = 0; node < tree.size(); ++node) {
    const auto children = tree.children(node);
    heights[node] = children.size() == 1 ? heights[children.front()] + 1 : 0;
    packed[node] = node_for({std::string(tree.label(node)), std::string(tree.word(node))},
                            {tree.span(node).begin, tree.span(node).end, heights[node]});
    std::vector<std::uint32_t> tails(children.size());
    std::ranges::transform(children, tails.begin(), [&](std::uint32_t child) { return packed[child]; });
    note_edge(nodes_[packed[node]], std::move(tails), score);
  }
  note_edge(goal_, {packed.back()}, score);
}

GRAFT_DEFINITION void ParsePacker::add(const DependencyTree& tree, double score) {
  if (tree.empty()) return;
  require_same_sentence(TreeKind::dependencies, tokens(tree));
  std::vector<std::uint32_t> packed(tree.size());
  std::vector<std::vector<std::uint32_t>> yields(tree.size());
  for (const std::uint32_t word : tree.bottom_up()) {
    std::vector<std::uint32_t>& yield = yields[word] = {word};
    std::vector<std::uint32_t> tails;
    for (const std::uint32_t child : tree.children(word)) {
      yield.insert(yield.end(), yields[child].begin(), yields[child].end());
      tails.push_back(packed[child]);
    }
    // The node's own word stays in front, so that it is part of the key.
    std::sort(yield.begin() + 1, yield.end());
    packed[word] = node_for({std::string(tree.label(word)), words_[word], word,
                             std::string(tree.relation(word)), std::string(tree.coarse_label(word))},
                            yield);
    note_edge(nodes_[packed[word]], std::move(tails), score);
  }
  note_edge(goal_, {packed[tree.root()]}, score);
}

GRAFT_DEFINITION ParseForest ParsePacker::finish() const {
  ParseForestBuilder builder(kind_.value_or(TreeKind::phrases));
  const auto weight = [](const Node& head, const Edge& edge) {
    return edge.best_score - std::ranges::max_element(head.edges, {}, &Edge::best_score)->best_score;
  };
  for (const Node& node : nodes_) builder.add_node(node.description);
  for (std::uint32_t head = 0; head < nodes_.size(); ++head) {
    for (const Edge& edge : nodes_[head].edges)
      builder.add_edge(head, edge.tails, weight(nodes_[head], edge));
  }
  for (const Edge& edge : goal_.edges) builder.add_root(edge.tails.front(), weight(goal_, edge));
  return builder.finish();
}

}  // namespace graft
