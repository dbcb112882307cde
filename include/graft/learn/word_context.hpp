// What surrounds each word of a source sentence, as hashes for ContextLexicon: its neighbours in the sentence
// and, where there is a tree, in the tree.
#pragma once

#include <algorithm>
#include <cstdint>
#include <string_view>
#include <vector>

#include "graft/core/hash.hpp"
#include "graft/core/vocabulary.hpp"
#include "graft/tree/dependency_tree.hpp"
#include "graft/tree/phrase_tree.hpp"

namespace graft {

/// A row for each word. A row's first hash is of the word itself.
using WordContexts = std::vector<std::vector<std::uint64_t>>;

namespace detail {

inline std::uint64_t hash_text(std::string_view text) { return hash_bytes(text.data(), text.size()); }

inline constexpr int near_word_reach = 3;

enum ContextKind { own_word, near_word, other_word, ending, near_label, tree_word, tree_label };

inline void add_window(WordContexts& contexts, ContextKind kind, const std::vector<std::uint64_t>& items,
                       int reach) {
  for (int position = 0; position < std::ssize(items); ++position) {
    for (int offset = -reach; offset <= reach; ++offset) {
      const int at = position + offset;
      if (at < -1 || at > std::ssize(items) || (offset == 0 && kind == near_word)) continue;
      contexts[position].push_back(
          hash_values(int{kind}, offset, at < 0 || at == std::ssize(items) ? 0 : items[at]));
    }
  }
}

}  // namespace detail

/// The contexts of a sentence without a tree. The overloads for trees add to these.
template <TokenRange Words>
WordContexts word_contexts(const Words& sentence) {
  WordContexts contexts;
  std::vector<std::uint64_t> words;
  for (const auto& token : sentence) {
    const std::string_view text = token;
    words.push_back(detail::hash_text(text));
    contexts.push_back(
        {words.back(),
         hash_values(int{detail::ending},
                     detail::hash_text(text.substr(text.size() - std::min<std::size_t>(text.size(), 2))))});
  }
  detail::add_window(contexts, detail::near_word, words, detail::near_word_reach);
  for (auto& context : contexts) {
    context.push_back(hash_values(int{detail::other_word}, 0, words.front()));
    context.push_back(hash_values(int{detail::other_word}, 1, words.back()));
  }
  return contexts;
}

inline WordContexts word_contexts(const DependencyTree& tree) {
  using detail::hash_text;
  WordContexts contexts = word_contexts(tokens(tree));
  std::vector<std::uint64_t> labels(tree.size());
  for (std::uint32_t node = 0; node < tree.size(); ++node) labels[node] = hash_text(tree.label(node));
  detail::add_window(contexts, detail::near_label, labels, 2);
  for (std::uint32_t node = 0; node < tree.size(); ++node) {
    auto& context = contexts[node];
    const auto describe = [&](int role, std::uint32_t other) {
      context.push_back(hash_values(int{detail::tree_word}, role, contexts[other].front()));
      context.push_back(
          hash_values(int{detail::tree_label}, role, labels[other], hash_text(tree.relation(other))));
    };
    const auto describe_some = [&](int role, std::span<const std::uint32_t> others) {
      for (const std::uint32_t other : others.first(std::min<std::size_t>(others.size(), 6))) {
        if (other != node) describe(role, other);
      }
    };
    context.push_back(hash_values(int{detail::tree_label}, 0, hash_text(tree.relation(node))));
    describe_some(1, tree.children(node));
    const std::uint32_t head = tree.head(node);
    if (head == no_id) continue;
    describe(2, head);
    describe_some(3, tree.children(head));
    if (tree.head(head) != no_id) describe(4, tree.head(head));
  }
  return contexts;
}

/// A word's relatives here are the words of the phrases beside it, on the first levels above it.
inline WordContexts word_contexts(const PhraseTree& tree) {
  using detail::hash_text;
  WordContexts contexts = word_contexts(tokens(tree));
  std::vector<std::uint64_t> labels;
  for (const std::uint32_t leaf : tree.leaves()) labels.push_back(hash_text(tree.label(leaf)));
  detail::add_window(contexts, detail::near_label, labels, 2);
  for (std::uint32_t position = 0; position < tree.word_count(); ++position) {
    auto& context = contexts[position];
    std::uint32_t node = tree.leaves()[position];
    for (int level = 0; level < 3 && node != tree.root(); ++level, node = tree.parent(node)) {
      const std::uint32_t parent = tree.parent(node);
      context.push_back(hash_values(int{detail::tree_label}, level, hash_text(tree.label(parent))));
      const auto siblings = tree.children(parent);
      for (const std::uint32_t sibling : siblings.first(std::min<std::size_t>(siblings.size(), 6))) {
        if (sibling == node) continue;
        const WordSpan span = tree.span(sibling);
        const bool after = span.begin > position;
        context.push_back(hash_values(int{detail::tree_label}, level, after, hash_text(tree.label(sibling))));
        context.push_back(hash_values(int{detail::tree_word}, after, 0, contexts[span.end - 1].front()));
        if (span.end - span.begin > 1)
          context.push_back(hash_values(int{detail::tree_word}, after, 1, contexts[span.begin].front()));
      }
    }
  }
  return contexts;
}

}  // namespace graft
