// A tree labelled with rules (Hopkins and Kuhn 2007). A rule's left-hand side follows from which nodes have
// rules: it is the words and the rule nodes nearest below its own. So a label is only a right-hand side.
#pragma once

#include <algorithm>
#include <span>
#include <vector>
#include "graft/core/symbol.hpp"
#include "graft/tree/phrase_tree.hpp"

namespace graft::labeling {

struct Label {
  bool has_rule = false;
  /// Variable i is the i-th rule node below, from the left.
  std::vector<Symbol> target{};

  bool operator==(const Label&) const = default;
};

/// By node of a PhraseTree.
using Labeling = std::vector<Label>;

/// The translation that a labeling stands for. Throws UsageError if it does not fit the tree.
inline std::vector<WordId> target_words(const PhraseTree& tree, const Labeling& labeling) {
  if (tree.empty() || labeling.size() != tree.size() || !labeling.back().has_rule) {
    throw UsageError("a labeling needs a label for each node, and a rule at the root");
  }
  struct Translated {
    std::uint32_t begin;
    std::vector<WordId> words;
  };
  std::vector<Translated> done;
  for (std::uint32_t node = 0; node < tree.size(); ++node) {
    if (!labeling[node].has_rule) continue;
    Translated whole{tree.span(node).begin, {}};
    const auto first = std::ranges::lower_bound(done, whole.begin, {}, &Translated::begin);
    for (const Symbol symbol : labeling[node].target) {
      if (symbol.is_word()) {
        whole.words.push_back(symbol.id());
        continue;
      }
      if (symbol.id() >= done.end() - first) throw UsageError("a label has a variable that its rule lacks");
      whole.words.insert(whole.words.end(), first[symbol.id()].words.begin(), first[symbol.id()].words.end());
    }
    done.erase(first, done.end());
    done.push_back(std::move(whole));
  }
  return std::move(done.back().words);
}

/// The X of a template: one or more variables side by side.
inline constexpr Symbol slot = Symbol::variable(0);

/// "3 , 1 2" gives "X , X".
inline void make_template(std::span<const Symbol> target, std::vector<Symbol>& result) {
  result.clear();
  for (const Symbol symbol : target) {
    if (symbol.is_word()) {
      result.push_back(symbol);
    } else if (result.empty() || result.back() != slot) {
      result.push_back(slot);
    }
  }
}

/// Whether that many variables can fill every slot.
inline bool can_fill(std::span<const Symbol> target_template, std::size_t variables) {
  const std::size_t slots = count_variables(target_template);
  return slots <= variables && (slots > 0 || variables == 0);
}

}  // namespace graft::labeling
