// A source tree with the facts that features ask for, worked out once. Text is given as hashes.
#pragma once

#include <cstdint>
#include <string_view>
#include <utility>
#include <vector>

#include "graft/core/hash.hpp"
#include "graft/systems/labeling/detail/heads.hpp"

namespace graft::labeling {

/// What the classifiers may ask about a word.
struct WordFacts {
  std::uint64_t word = 0;
  std::uint64_t tag = 0;
  /// Its last three characters.
  std::uint64_t suffix = 0;
  /// The labels of the largest phrase that it heads and of that phrase's parent.
  std::uint64_t role = 0;
  // Positions, or no_id:
  /// The head of that parent.
  std::uint32_t governor = no_id;
  /// The first word of that phrase, such as a noun's preposition.
  std::uint32_t opener = no_id;
};

/// What the classifiers may ask about a node.
struct NodeFacts {
  std::uint64_t label = 0;
  std::uint64_t parent_label = 0;
  /// Those of the siblings next to it.
  std::uint64_t sibling_labels = 0;
  std::uint64_t child_labels = 0;
  /// All its words.
  std::uint64_t text = 0;
  // Positions:
  std::uint32_t first = 0;
  std::uint32_t last = 0;
  std::uint32_t head = 0;
  /// The head of the nearest NP that is a left sibling of the node or of an ancestor, or no_id.
  std::uint32_t subject = no_id;
};

class Source {
 public:
  explicit Source(PhraseTree tree)
      : tree_(std::move(tree)), words_(tree_.word_count()), nodes_(tree_.size()) {
    const std::vector<std::uint32_t> heads = detail::find_heads(tree_);
    for (std::uint32_t node = 0; node < tree_.size(); ++node)
      read_upwards(node, tree_.span(heads[node]).begin);
    std::vector<std::uint32_t> phrase_heads(tree_.size());
    for (std::uint32_t node = tree_.size(); node-- > 0;) {
      phrase_heads[node] = is_bar(node) ? phrase_heads[tree_.parent(node)] : nodes_[node].head;
      read_downwards(node, phrase_heads[node]);
    }
  }

  const PhraseTree& tree() const { return tree_; }
  const NodeFacts& node(std::uint32_t node) const { return nodes_[node]; }
  /// Any position may be asked for: outside the sentence the facts are blank.
  const WordFacts& word(std::uint32_t position) const {
    return position < words_.size() ? words_[position] : blank_;
  }
  const WordFacts& head(std::uint32_t node) const { return words_[nodes_[node].head]; }

 private:
  static std::uint64_t hash(std::string_view text) { return hash_bytes(text.data(), text.size()); }

  static std::string_view suffix(std::string_view word) {
    std::size_t start = word.size();
    for (int characters = 0; start > 0 && characters < 3;) {
      characters += (static_cast<unsigned char>(word[--start]) & 0xC0U) != 0x80U ? 1 : 0;
    }
    return word.substr(start);
  }

  void read_upwards(std::uint32_t node, std::uint32_t head) {
    NodeFacts& facts = nodes_[node];
    facts.label = hash(tree_.label(node));
    facts.first = tree_.span(node).begin;
    facts.last = tree_.span(node).end - 1;
    facts.head = head;
    if (tree_.is_leaf(node))
      words_[head] = {hash(tree_.word(node)), facts.label, hash(suffix(tree_.word(node)))};
    words_[head].opener = 0;  // Stays so only for the head of the sentence.
    for (std::uint32_t position = facts.first; position <= facts.last; ++position) {
      facts.text = hash_values(facts.text, words_[position].word);
    }
    for (const std::uint32_t child : tree_.children(node))
      facts.child_labels = hash_values(facts.child_labels, nodes_[child].label);
  }

  /// Whether binarising made the node, so that its children belong to the phrase above.
  bool is_bar(std::uint32_t node) const {
    return node != tree_.root() && !tree_.is_leaf(node) && tree_.label(node).ends_with('\'');
  }

  void read_downwards(std::uint32_t node, std::uint32_t phrase_head) {
    const auto children = tree_.children(node);
    const auto label_at = [&](std::size_t i) { return i < children.size() ? nodes_[children[i]].label : 0; };
    std::uint32_t subject = nodes_[node].subject;
    for (std::size_t i = 0; i < children.size(); ++i) {
      NodeFacts& child = nodes_[children[i]];
      child.parent_label = nodes_[node].label;
      child.sibling_labels = hash_values(label_at(i - 1), label_at(i + 1));
      child.subject = subject;
      if (tree_.label(children[i]) == "NP") subject = child.head;
      if (child.head == phrase_head || is_bar(children[i])) continue;
      words_[child.head].governor = phrase_head;
      words_[child.head].opener = child.first;
      words_[child.head].role = hash_values(child.label, child.parent_label);
    }
  }

  PhraseTree tree_;
  std::vector<WordFacts> words_;
  std::vector<NodeFacts> nodes_;
  WordFacts blank_;
};

}  // namespace graft::labeling
