// The longer functions of learn/word_context.hpp.
#pragma once

#include "graft/learn/word_context.hpp"

namespace graft::detail {

GRAFT_DEFINITION void add_window(WordContexts& contexts, ContextKind kind,
                                 const std::vector<std::uint64_t>& items, int reach) {
  for (int position = 0; position < std::ssize(items); ++position) {
    for (int offset = -reach; offset <= reach; ++offset) {
      const int at = position + offset;
      if (at < -1 || at > std::ssize(items) || (offset == 0 && kind == near_word)) continue;
      contexts[position].push_back(
          hash_values(int{kind}, offset, at < 0 || at == std::ssize(items) ? 0 : items[at]));
    }
  }
}

}  // namespace graft::detail

namespace graft {

GRAFT_DEFINITION WordContexts word_contexts(const DependencyTree& tree) {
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

GRAFT_DEFINITION WordContexts word_contexts(const PhraseTree& tree) {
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
