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
inline constexpr std::size_t usual_context_size = 32;

enum ContextKind { own_word, near_word, other_word, ending, near_label, tree_word, tree_label };

void add_window(WordContexts& contexts, ContextKind kind, const std::vector<std::uint64_t>& items, int reach);

}  // namespace detail

/// The contexts of a sentence without a tree. The overloads for trees add to these.
template <TokenRange Words>
WordContexts word_contexts(const Words& sentence) {
  WordContexts contexts;
  std::vector<std::uint64_t> words;
  for (const auto& token : sentence) {
    const std::string_view text = token;
    words.push_back(detail::hash_text(text));
    const std::string_view ending = text.substr(text.size() - std::min<std::size_t>(text.size(), 2));
    contexts.emplace_back().reserve(detail::usual_context_size);
    contexts.back() = {words.back(), hash_values(int{detail::ending}, detail::hash_text(ending))};
  }
  detail::add_window(contexts, detail::near_word, words, detail::near_word_reach);
  for (auto& context : contexts) {
    context.push_back(hash_values(int{detail::other_word}, 0, words.front()));
    context.push_back(hash_values(int{detail::other_word}, 1, words.back()));
  }
  return contexts;
}

WordContexts word_contexts(const DependencyTree& tree);

/// A word's relatives here are the words of the phrases beside it, on the first levels above it.
WordContexts word_contexts(const PhraseTree& tree);

}  // namespace graft

#ifndef GRAFT_COMPILED
#include "graft/learn/detail/word_context_definitions.hpp"
#endif
