// The longer functions of tree/dependency_tree.hpp.
#pragma once

#include "graft/tree/dependency_tree.hpp"

namespace graft {

GRAFT_DEFINITION DependencyTree::DependencyTree(std::span<const DependencyWord> words) {
  detail::check_limit(words.size(), max_sentence_words, "words");
  store(words);
  check_acyclic();
  link_children();
}

GRAFT_DEFINITION std::vector<std::uint32_t> DependencyTree::bottom_up() const {
  std::vector<std::uint32_t> order;
  order.reserve(size());
  if (!empty()) order.push_back(root_);
  for (std::size_t done = 0; done < order.size(); ++done) {
    for (const std::uint32_t child : children(order[done])) order.push_back(child);
  }
  std::reverse(order.begin(), order.end());
  return order;
}

GRAFT_DEFINITION void DependencyTree::store(std::span<const DependencyWord> words) {
  nodes_.reserve(words.size());
  for (const DependencyWord& word : words) {
    if (word.head > words.size()) {
      throw TreeError(size(), "the head of word " + std::to_string(size() + 1) + " is " +
                                  std::to_string(word.head) + ", but the sentence has " +
                                  std::to_string(words.size()) + " words");
    }
    const bool joined = word.head == 0 && root_ != no_id;
    if (word.head == 0 && !joined) root_ = size();
    const std::string_view label = word.label.empty() ? word.coarse_label : word.label;
    Node& node = nodes_.emplace_back();
    node.word_end = append(word.word);
    node.label_end = append(label);
    node.coarse_end = append(word.coarse_label == label ? std::string_view() : word.coarse_label);
    node.relation_end = append(joined ? "parataxis" : word.relation);
    node.head = static_cast<std::uint16_t>(word.head == 0 ? root_ : word.head - 1);
  }
  text_.shrink_to_fit();
}

GRAFT_DEFINITION void DependencyTree::check_acyclic() const {
  std::vector<std::uint32_t> reached_from(size(), no_id);
  for (std::uint32_t start = 0; start < size(); ++start) {
    std::uint32_t node = start;
    for (; node != no_id && reached_from[node] == no_id; node = head(node)) reached_from[node] = start;
    if (node != no_id && reached_from[node] == start) {
      throw TreeError(node, "the heads form a cycle through word " + std::to_string(node + 1));
    }
  }
}

GRAFT_DEFINITION void DependencyTree::link_children() {
  for (std::uint32_t node = 0; node < size(); ++node) {
    if (node != root_) ++nodes_[head(node)].child_count;
  }
  std::uint16_t total = 0;
  for (Node& node : nodes_) {
    node.first_child = total;
    total += std::exchange(node.child_count, 0);
  }
  children_.resize(total);
  for (std::uint32_t node = 0; node < size(); ++node) {
    if (node == root_) continue;
    Node& parent = nodes_[head(node)];
    children_[parent.first_child + parent.child_count++] = node;
  }
}

GRAFT_DEFINITION std::vector<std::string_view> tokens(const DependencyTree& tree) {
  std::vector<std::string_view> words(tree.size());
  for (std::uint32_t node = 0; node < tree.size(); ++node) words[node] = tree.word(node);
  return words;
}

}  // namespace graft

namespace graft::detail {

GRAFT_DEFINITION std::vector<std::uint32_t> depths(const DependencyTree& tree) {
  std::vector<std::uint32_t> depth(tree.size());
  const auto order = tree.bottom_up();
  for (std::size_t i = order.size(); i-- > 0;) {
    if (order[i] != tree.root()) depth[order[i]] = depth[tree.head(order[i])] + 1;
  }
  return depth;
}

}  // namespace graft::detail
