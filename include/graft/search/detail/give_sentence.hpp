// Gives a forest the SourceSentence of its input, where the rule source has not.
#pragma once

#include <concepts>

#include "graft/search/forest_shape.hpp"

namespace graft::detail {

/// A user's tree is copied into graft's type of its kind, and any other input shows its tokens(), if it has
/// them.
template <class Input>
void give_sentence([[maybe_unused]] const Input& input, [[maybe_unused]] ForestShape& forest) {
  if constexpr (std::constructible_from<SourceSentence, const Input&>) {
    forest.set_sentence(SourceSentence(input));
  } else if constexpr (Tree<Input>) {
    try {
      if constexpr (DependencyTreeLike<Input>) {
        forest.set_sentence(SourceSentence(to_dependency_tree(input)));
      } else {
        forest.set_sentence(SourceSentence(to_phrase_tree(input)));
      }
    } catch (const Error&) {
      // A decoder may take a tree that graft's types cannot hold. A feature that needs the sentence says so.
      return;
    }
  } else if constexpr (requires {
                         { tokens(input) } -> TokenRange;
                       }) {
    forest.set_sentence(SourceSentence(tokens(input)));
  }
}

}  // namespace graft::detail
