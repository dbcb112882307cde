// Copies of trees with each word rewritten, as for lower-casing. Labels and structure stay.
#pragma once

#include <algorithm>
#include <concepts>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "graft/core/letter_case.hpp"
#include "graft/tree/dependency_tree.hpp"
#include "graft/tree/penn_escapes.hpp"
#include "graft/tree/phrase_tree.hpp"

namespace graft {

/// Gives the new spelling of a word.
template <class F>
concept WordMap = requires(const F& rewrite, std::string_view word) {
  { rewrite(word) } -> std::convertible_to<std::string>;
};

/// Returns the tree with these words in place of its own. Throws UsageError unless they are as many.
[[nodiscard]] inline DependencyTree with_words(const DependencyTree& tree,
                                               std::span<const std::string> spellings) {
  if (spellings.size() != tree.size()) throw UsageError("a tree needs one word for each of its nodes");
  std::vector<DependencyWord> words(tree.size());
  for (std::uint32_t node = 0; node < tree.size(); ++node) {
    words[node] = {spellings[node], tree.label(node), node == tree.root() ? 0 : tree.head(node) + 1,
                   tree.relation(node), tree.coarse_label(node)};
  }
  return DependencyTree(words);
}

template <WordMap Rewrite>
DependencyTree map_words(const DependencyTree& tree, const Rewrite& rewrite) {
  std::vector<std::string> spellings(tree.size());
  for (std::uint32_t node = 0; node < tree.size(); ++node) spellings[node] = rewrite(tree.word(node));
  return with_words(tree, spellings);
}

template <WordMap Rewrite>
PhraseTree map_words(const PhraseTree& tree, const Rewrite& rewrite) {
  if (tree.empty()) return {};
  PhraseTreeBuilder builder;
  std::vector<std::uint32_t> pending{tree.root()};  // no_id stands for the end of a phrase.
  while (!pending.empty()) {
    const std::uint32_t node = pending.back();
    pending.pop_back();
    if (node == no_id) {
      builder.close();
    } else if (tree.is_leaf(node)) {
      builder.leaf(tree.label(node), std::string(rewrite(tree.word(node))));
    } else {
      builder.open(tree.label(node));
      const auto children = tree.children(node);
      pending.push_back(no_id);
      pending.insert(pending.end(), children.rbegin(), children.rend());
    }
  }
  return builder.finish();
}

/// The tree with each word in its known_spelling().
[[nodiscard]] inline PhraseTree respell_words(PhraseTree tree, const Vocabulary& known) {
  const auto respell = [&](std::string_view word) { return known_spelling(word, known); };
  const auto stays = [&](std::string_view word) { return respell(word) == word; };
  return std::ranges::all_of(tokens(tree), stays) ? std::move(tree) : map_words(tree, respell);
}

/// The tree with its words in lower case, and its labels as they were.
template <class T>
  requires std::same_as<T, DependencyTree> || std::same_as<T, PhraseTree>
[[nodiscard]] T lowercase_words(T tree) {
  const auto is_lower = [](std::string_view word) { return lowercase(word) == word; };
  return std::ranges::all_of(tokens(tree), is_lower) ? std::move(tree) : map_words(tree, lowercase);
}

}  // namespace graft
