// Says which parse of a forest a translation used, and where that differs from the best parse.
#pragma once

#include <nlohmann/json.hpp>
#include <set>
#include <string>
#include <tuple>
#include <vector>

#include "graft/core/tokens.hpp"
#include "graft/io/brackets.hpp"
#include "graft/tree/sentence.hpp"

namespace graft::program {

inline std::vector<std::string> parse_changes(const DependencyTree& used, const DependencyTree& best) {
  const auto named = [&](std::uint32_t word) {
    return word == no_id ? "the root"
                         : "“" + std::string(used.word(word)) + "” (" + std::to_string(word + 1) + ')';
  };
  std::vector<std::string> changes;
  for (std::uint32_t word = 0; word < used.size(); ++word) {
    if (used.head(word) == best.head(word)) continue;
    changes.push_back(named(word) + " depends on " + named(used.head(word)) + ", not on " +
                      named(best.head(word)));
  }
  return changes;
}

inline std::vector<std::string> parse_changes(const PhraseTree& used, const PhraseTree& best) {
  const std::vector<std::string_view> words = tokens(used);
  std::vector<std::string> changes;
  const auto list_own = [&](const PhraseTree& tree, const PhraseTree& other, const char* verb) {
    const auto phrase = [](const PhraseTree& of, std::uint32_t node) {
      return std::tuple(of.span(node).begin, of.span(node).end, of.label(node));
    };
    std::set<decltype(phrase(other, 0))> others;
    for (std::uint32_t node = 0; node < other.size(); ++node) others.insert(phrase(other, node));
    for (std::uint32_t node = 0; node < tree.size(); ++node) {
      // The nodes that binarising adds are no parser's choice.
      const bool is_bar = !tree.is_leaf(node) && tree.label(node).ends_with('\'');
      if (is_bar || others.contains(phrase(tree, node))) continue;
      const auto own_words = std::span(words).subspan(tree.span(node).begin, tree.span(node).size());
      changes.push_back(verb + std::string(tree.label(node)) + " “" + join_tokens(own_words) + "”");
    }
  };
  list_own(used, best, "it has ");
  list_own(best, used, "it lacks ");
  return changes;
}

/// Both are trees of one forest.
inline nlohmann::json describe_parse(const Sentence& used, const Sentence& best) {
  if (const auto* phrases = std::get_if<PhraseTree>(&used)) {
    return {{"source_tree", format_brackets(*phrases)},
            {"parse_changes", parse_changes(*phrases, std::get<PhraseTree>(best))}};
  }
  const auto& tree = std::get<DependencyTree>(used);
  std::vector<std::uint32_t> heads(tree.size());
  for (std::uint32_t word = 0; word < tree.size(); ++word)
    heads[word] = word == tree.root() ? 0 : tree.head(word) + 1;
  return {{"source_heads", heads}, {"parse_changes", parse_changes(tree, std::get<DependencyTree>(best))}};
}

}  // namespace graft::program
