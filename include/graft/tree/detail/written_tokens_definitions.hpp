// The longer functions of tree/written_tokens.hpp.
#pragma once

#include "graft/tree/written_tokens.hpp"

namespace graft {

GRAFT_DEFINITION std::vector<std::uint32_t> token_of_each_word(std::span<const WrittenToken> written) {
  std::vector<std::uint32_t> numbers;
  for (std::uint32_t token = 0; token < written.size(); ++token)
    numbers.insert(numbers.end(), written[token].word_count, token);
  return numbers;
}

GRAFT_DEFINITION DependencyTree join_multiword_tokens(const DependencyTree& tree,
                                                      std::span<const WrittenToken> written) {
  const std::vector<std::uint32_t> token_of = token_of_each_word(written);
  if (token_of.size() != tree.size()) throw UsageError("the written tokens are not those of the tree");
  if (written.size() == tree.size()) return tree;
  std::vector<DependencyWord> words(written.size());
  std::vector<std::uint32_t> by_depth{tree.root()};
  for (std::size_t i = 0; i < by_depth.size(); ++i) {
    const std::uint32_t node = by_depth[i];
    by_depth.insert(by_depth.end(), tree.children(node).begin(), tree.children(node).end());
    if (DependencyWord& word = words[token_of[node]]; word.word.empty()) {
      word = {written[token_of[node]].form, tree.label(node), i == 0 ? 0 : token_of[tree.head(node)] + 1,
              tree.relation(node), tree.coarse_label(node)};
    }
  }
  return DependencyTree(words);
}

GRAFT_DEFINITION std::string written_text(std::span<const WrittenToken> written) {
  std::string text;
  for (const WrittenToken& token : written) {
    text += token.form;
    if (token.has_space_after && &token != &written.back()) text += ' ';
  }
  return text;
}

}  // namespace graft
