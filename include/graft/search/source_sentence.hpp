// The input sentence as features see it, in one type that serves every system. It holds the words, and the
// tree that the rules were matched against if there is one. That is the tree as the system prepared it, so it
// may have been binarised or lower-cased. Asking for a position or a node that the sentence does not have
// throws UsageError.
//
// Where the input is a forest of parses, the tree is its best. The phrases that only other parses have are
// numbered after the tree's nodes, and are known to label(), parent() and children() but not to phrases().
#pragma once

#include <concepts>
#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <typeinfo>
#include <utility>
#include <vector>

#include "graft/core/vocabulary.hpp"
#include "graft/tree/dependency_tree.hpp"
#include "graft/tree/phrase_tree.hpp"

namespace graft {

class SourceSentence {
 public:
  SourceSentence() = default;
  explicit SourceSentence(DependencyTree tree) : dependencies_(std::move(tree)) {}
  explicit SourceSentence(PhraseTree tree) : phrases_(std::move(tree)) {}
  template <TokenRange Tokens>
  explicit SourceSentence(const Tokens& words) {
    for (const auto& word : words) words_.emplace_back(std::string_view(word));
  }

  /// Returns the number of words.
  [[nodiscard]] std::uint32_t size() const {
    return dependencies_.size() + phrases_.word_count() + static_cast<std::uint32_t>(words_.size());
  }
  [[nodiscard]] std::string_view word(std::uint32_t position) const {
    require(position, size(), "word");
    if (!words_.empty()) return words_[position];
    return phrases_.empty() ? dependencies_.word(position) : phrases_.word(phrases_.leaves()[position]);
  }
  /// Returns the part of speech of a word. It is empty if the sentence has no tree.
  [[nodiscard]] std::string_view tag(std::uint32_t position) const {
    require(position, size(), "word");
    if (!words_.empty()) return {};
    return phrases_.empty() ? dependencies_.label(position) : phrases_.label(phrases_.leaves()[position]);
  }

  // The next three functions work on either kind of tree, and take the node numbers that Place::node()
  // returns. They also accept no_id, which they treat as a node with no label, parent or children.

  /// Returns the category of a phrase or, in a dependency tree, the part of speech of a word.
  [[nodiscard]] std::string_view label(std::uint32_t node) const {
    if (!has_node(node)) return {};
    if (const RivalNode* other = rival(node)) return other->label;
    return phrases_.empty() ? dependencies_.label(node) : phrases_.label(node);
  }
  /// Returns the node's parent, or no_id for the root.
  [[nodiscard]] std::uint32_t parent(std::uint32_t node) const {
    if (!has_node(node)) return no_id;
    if (const RivalNode* other = rival(node)) return other->parent;
    return phrases_.empty() ? dependencies_.head(node) : phrases_.parent(node);
  }
  [[nodiscard]] std::span<const std::uint32_t> children(std::uint32_t node) const {
    if (!has_node(node)) return {};
    if (const RivalNode* other = rival(node)) return other->children;
    return phrases_.empty() ? dependencies_.children(node) : phrases_.children(node);
  }

  /// Gives the next number to a node that the best parse lacks, with a parent and children that it may have.
  void add_rival_node(std::string label, std::uint32_t parent, std::vector<std::uint32_t> children) {
    rivals_.push_back({std::move(label), parent, std::move(children)});
  }

  /// These two return the sentence's tree, or null if it does not have a tree of that kind.
  [[nodiscard]] const DependencyTree* dependencies() const {
    return dependencies_.empty() ? nullptr : &dependencies_;
  }
  [[nodiscard]] const PhraseTree* phrases() const { return phrases_.empty() ? nullptr : &phrases_; }

  /// Stores any other data about the sentence, which features can then get with find(). An example is a
  /// result that each of them would otherwise have to compute again.
  template <std::move_constructible T>
  T& attach(T value) {
    auto kept = std::make_shared<T>(std::move(value));
    attach_shared<T>(kept);
    return *kept;
  }
  template <std::destructible T>
  void attach_shared(std::shared_ptr<const T> value) {
    attached_.emplace_back(&typeid(T), std::move(value));
  }
  /// Returns the sentence's tree if that has type `T`, and otherwise the first attached object of type `T`.
  /// Returns null if there is neither.
  template <std::destructible T>
  [[nodiscard]] const T* find() const {
    if constexpr (std::same_as<T, DependencyTree>) {
      if (!dependencies_.empty()) return &dependencies_;
    } else if constexpr (std::same_as<T, PhraseTree>) {
      if (!phrases_.empty()) return &phrases_;
    }
    for (const auto& [type, value] : attached_) {
      if (*type == typeid(T)) return static_cast<const T*>(value.get());
    }
    return nullptr;
  }

 private:
  struct RivalNode {
    std::string label;
    std::uint32_t parent;
    std::vector<std::uint32_t> children;
  };

  std::uint32_t tree_size() const { return dependencies_.size() + phrases_.size(); }
  const RivalNode* rival(std::uint32_t node) const {
    return node < tree_size() ? nullptr : &rivals_[node - tree_size()];
  }

  static void require(std::uint32_t index, std::uint32_t count, const char* what) {
    if (index < count) return;
    throw UsageError(std::string("there is no ") + what + ' ' + std::to_string(index) + " in a sentence of " +
                     std::to_string(count) +
                     (count == 0 ? "; a rule source gives its forest one with set_sentence()" : ""));
  }
  bool has_node(std::uint32_t node) const {
    if (node != no_id) require(node, tree_size() + static_cast<std::uint32_t>(rivals_.size()), "tree node");
    return node != no_id;
  }

  // The words are held in one of these three members, and the other two are empty.
  DependencyTree dependencies_;
  PhraseTree phrases_;
  std::vector<std::string> words_;
  std::vector<RivalNode> rivals_;
  std::vector<std::pair<const std::type_info*, std::shared_ptr<const void>>> attached_;
};

/// Returns the words of the sentence as views, so `sentence` must outlive the result.
[[nodiscard]] inline std::vector<std::string_view> tokens(const SourceSentence& sentence) {
  std::vector<std::string_view> words(sentence.size());
  for (std::uint32_t position = 0; position < words.size(); ++position)
    words[position] = sentence.word(position);
  return words;
}

}  // namespace graft
