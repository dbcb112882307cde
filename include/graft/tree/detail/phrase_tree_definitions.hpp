// The longer functions of tree/phrase_tree.hpp.
#pragma once

#include "graft/tree/phrase_tree.hpp"

namespace graft {

GRAFT_DEFINITION void PhraseTreeBuilder::leaf(std::string_view label, std::string_view word) {
  const std::uint32_t position = tree_.word_count();
  detail::check_limit(position + 1, max_sentence_words, "words");
  tree_.leaves_.push_back(tree_.size());
  add_node(label, word, position);
}

GRAFT_DEFINITION void PhraseTreeBuilder::close() {
  if (open_.empty()) throw UsageError("close() has no open phrase to close");
  const Phrase& phrase = open_.back();
  if (phrase.first_child < finished_.size()) {
    const std::uint32_t begin = tree_.span(finished_[phrase.first_child]).begin;
    for (const std::uint32_t child : std::span(finished_).subspan(phrase.first_child)) {
      tree_.nodes_[child].parent = static_cast<std::uint16_t>(tree_.size());
      tree_.children_.push_back(child);
    }
    finished_.resize(phrase.first_child);
    add_node(phrase.label, {}, begin);
  }
  open_.pop_back();
}

GRAFT_DEFINITION PhraseTree PhraseTreeBuilder::finish() {
  if (!open_.empty() || finished_.size() > 1) throw UsageError("a tree needs exactly one root, closed");
  PhraseTree tree = tree_;
  clear();
  return tree;
}

GRAFT_DEFINITION void PhraseTreeBuilder::clear() {
  tree_.text_.clear();
  tree_.nodes_.clear();
  tree_.children_.clear();
  tree_.leaves_.clear();
  open_.clear();
  finished_.clear();
}

GRAFT_DEFINITION void PhraseTreeBuilder::add_node(std::string_view label, std::string_view word,
                                                  std::uint32_t begin) {
  detail::check_limit(tree_.size() + 1, max_tree_nodes, "nodes");
  finished_.push_back(tree_.size());
  PhraseTree::Node& node = tree_.nodes_.emplace_back();
  node.label_end = static_cast<std::uint32_t>(tree_.text_.append(label).size());
  node.word_end = static_cast<std::uint32_t>(tree_.text_.append(word).size());
  node.children_end = static_cast<std::uint16_t>(tree_.children_.size());
  node.begin = static_cast<std::uint16_t>(begin);
  node.end = static_cast<std::uint16_t>(tree_.word_count());
}

GRAFT_DEFINITION std::vector<std::string_view> tokens(const PhraseTree& tree) {
  std::vector<std::string_view> words;
  words.reserve(tree.word_count());
  for (const std::uint32_t leaf : tree.leaves()) words.push_back(tree.word(leaf));
  return words;
}

}  // namespace graft
