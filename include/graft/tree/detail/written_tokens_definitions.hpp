// The longer functions of tree/written_tokens.hpp.
#pragma once

#include "graft/tree/written_tokens.hpp"

namespace graft::detail {

/// Returns a node for each of `count` groups of words, with the labels and the head of its highest word. The
/// forms are left to the caller, and a group without words gets the head no_id.
inline std::vector<DependencyWord> join_word_groups(const DependencyTree& tree,
                                                    std::span<const std::uint32_t> group_of,
                                                    std::size_t count) {
  std::vector<DependencyWord> groups(count, {"", "", no_id});
  // A higher word, or an earlier one at the same height, comes later and overwrites the others.
  for (const std::uint32_t node : tree.bottom_up()) {
    groups[group_of[node]] = {"", tree.label(node), node == tree.root() ? 0 : group_of[tree.head(node)] + 1,
                              tree.relation(node), tree.coarse_label(node)};
  }
  return groups;
}

/// Appends the forms to `text` without the signs that stand for a space inside a token, and returns where
/// each form ends.
inline std::vector<std::size_t> append_unspaced(std::span<const std::string_view> forms, std::string& text) {
  std::vector<std::size_t> ends;
  ends.reserve(forms.size());
  for (const std::string_view form : forms) {
    for (const char byte : form) {
      text += byte;
      for (const std::string_view space : {"\u00A0", "\u202F", "\u2423"}) {
        if (text.ends_with(space)) text.resize(text.size() - space.size());
      }
    }
    ends.push_back(text.size());
  }
  return ends;
}

/// For each part of one division of a text, returns the first part of another that overlaps it the most.
inline std::vector<std::uint32_t> largest_overlaps(std::span<const std::size_t> ends,
                                                   std::span<const std::size_t> other_ends) {
  std::vector<std::uint32_t> found(ends.size());
  std::uint32_t other = 0;
  for (std::size_t part = 0, at = 0; part < ends.size(); ++part) {
    found[part] = other;
    for (std::size_t most = 0; at < ends[part];) {
      while (other_ends[other] <= at) ++other;
      const std::size_t overlap = std::min(ends[part], other_ends[other]) - at;
      if (overlap > most) found[part] = other;
      most = std::max(most, overlap);
      at += overlap;
    }
  }
  return found;
}

}  // namespace graft::detail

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
  std::vector<DependencyWord> words = detail::join_word_groups(tree, token_of, written.size());
  for (std::size_t token = 0; token < words.size(); ++token) words[token].word = written[token].form;
  return DependencyTree(words);
}

GRAFT_DEFINITION DependencyTree retokenize(const DependencyTree& tree, std::span<const WrittenToken> written,
                                           std::span<const std::string> new_tokens) {
  const DependencyTree old = join_multiword_tokens(tree, written);
  std::vector<std::string_view> old_forms(written.size());
  std::ranges::transform(written, old_forms.begin(), &WrittenToken::form);
  const std::vector<std::string_view> new_forms(new_tokens.begin(), new_tokens.end());
  std::string old_text;
  std::string new_text;
  const std::vector<std::size_t> old_ends = detail::append_unspaced(old_forms, old_text);
  const std::vector<std::size_t> new_ends = detail::append_unspaced(new_forms, new_text);
  if (old_text.empty() || old_text != new_text || new_tokens.size() > max_sentence_words) return {};

  const std::vector<std::uint32_t> heirs = detail::largest_overlaps(old_ends, new_ends);
  const std::vector<std::uint32_t> origins = detail::largest_overlaps(new_ends, old_ends);
  std::vector<DependencyWord> words = detail::join_word_groups(old, heirs, new_tokens.size());
  for (std::size_t token = 0; token < words.size(); ++token) {
    const std::uint32_t origin = origins[token];
    if (words[token].head == no_id)
      words[token] = {"", old.label(origin), heirs[origin] + 1, "goeswith", old.coarse_label(origin)};
    words[token].word = new_tokens[token];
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
