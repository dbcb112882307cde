// The input of a forest as features read it, in one type for every system: its words, and the tree that the
// rules were matched against, if there is one. That tree is the system's own, so it may be binarised or
// lower-cased. A position or a node that the sentence lacks throws UsageError.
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

  /// The number of words.
  [[nodiscard]] std::uint32_t size() const {
    return dependencies_.size() + phrases_.word_count() + static_cast<std::uint32_t>(words_.size());
  }
  [[nodiscard]] std::string_view word(std::uint32_t position) const {
    require(position, size(), "word");
    if (!words_.empty()) return words_[position];
    return phrases_.empty() ? dependencies_.word(position) : phrases_.word(phrases_.leaves()[position]);
  }
  /// The part of speech; empty without a tree.
  [[nodiscard]] std::string_view tag(std::uint32_t position) const {
    require(position, size(), "word");
    if (!words_.empty()) return {};
    return phrases_.empty() ? dependencies_.label(position) : phrases_.label(phrases_.leaves()[position]);
  }

  // Either kind of tree, by the node numbers of Place::node(). These take no_id too, as a node with nothing.

  /// A phrase's category, or the part of speech of a dependency tree's word.
  [[nodiscard]] std::string_view label(std::uint32_t node) const {
    if (!has_node(node)) return {};
    return phrases_.empty() ? dependencies_.label(node) : phrases_.label(node);
  }
  /// no_id for the root.
  [[nodiscard]] std::uint32_t parent(std::uint32_t node) const {
    if (!has_node(node)) return no_id;
    return phrases_.empty() ? dependencies_.head(node) : phrases_.parent(node);
  }
  [[nodiscard]] std::span<const std::uint32_t> children(std::uint32_t node) const {
    if (!has_node(node)) return {};
    return phrases_.empty() ? dependencies_.children(node) : phrases_.children(node);
  }

  /// Null unless the sentence has that kind of tree.
  [[nodiscard]] const DependencyTree* dependencies() const {
    return dependencies_.empty() ? nullptr : &dependencies_;
  }
  [[nodiscard]] const PhraseTree* phrases() const { return phrases_.empty() ? nullptr : &phrases_; }

  /// Keeps anything else about the sentence for features to find, such as work that they need not repeat.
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
  /// The sentence's tree if it is of this type, or else what was attached first, or null.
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
  static void require(std::uint32_t index, std::uint32_t count, const char* what) {
    if (index < count) return;
    throw UsageError(std::string("there is no ") + what + ' ' + std::to_string(index) + " in a sentence of " +
                     std::to_string(count) +
                     (count == 0 ? "; a rule source gives its forest one with set_sentence()" : ""));
  }
  bool has_node(std::uint32_t node) const {
    if (node != no_id) require(node, dependencies_.size() + phrases_.size(), "tree node");
    return node != no_id;
  }

  // At most one of these three is not empty.
  DependencyTree dependencies_;
  PhraseTree phrases_;
  std::vector<std::string> words_;
  std::vector<std::pair<const std::type_info*, std::shared_ptr<const void>>> attached_;
};

/// Views into the sentence.
[[nodiscard]] inline std::vector<std::string_view> tokens(const SourceSentence& sentence) {
  std::vector<std::string_view> words(sentence.size());
  for (std::uint32_t position = 0; position < words.size(); ++position)
    words[position] = sentence.word(position);
  return words;
}

}  // namespace graft
