// The longer functions of tree/transform.hpp.
#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <iterator>
#include <utility>
#include <vector>

#include "graft/core/detail/stable_sort.hpp"
#include "graft/tree/transform.hpp"

namespace graft {

GRAFT_DEFINITION bool TreeTransform::raises(std::string_view relation) const {
  for (std::string_view rest = function_heads; !rest.empty();) {
    const std::string_view listed = rest.substr(0, rest.find(','));
    if (!listed.empty() && (relation == listed || relation.substr(0, relation.find(':')) == listed))
      return true;
    rest.remove_prefix(std::min(rest.size(), listed.size() + 1));
  }
  return false;
}

GRAFT_DEFINITION DependencyTree TreeTransform::operator()(DependencyTree tree) const {
  if (empty()) return tree;
  std::vector<DependencyWord> words(tree.size());
  for (std::uint32_t node = 0; node < tree.size(); ++node) {
    words[node] = {tree.word(node), tree.label(node), node == tree.root() ? 0 : tree.head(node) + 1,
                   tree.relation(node), tree.coarse_label(node)};
  }
  std::vector<std::uint32_t> top_down = tree.bottom_up();
  std::ranges::reverse(top_down);
  for (const std::uint32_t head : top_down) {
    std::vector<std::uint32_t> raised;
    std::ranges::copy_if(tree.children(head), std::back_inserter(raised),
                         [&](std::uint32_t child) { return raises(tree.relation(child)); });
    detail::stable_sort(raised, std::less(),
                        [&](std::uint32_t word) { return std::max(word, head) - std::min(word, head); });
    std::uint32_t top = head;
    for (const std::uint32_t word : raised) {
      for (const std::uint32_t sibling : tree.children(head)) {
        if (word < head ? sibling < word : sibling > word) words[sibling].head = word + 1;
      }
      words[word].head = std::exchange(words[top].head, word + 1);
      std::swap(words[word].relation, words[top].relation);
      top = word;
    }
  }
  return DependencyTree(words);
}

}  // namespace graft
