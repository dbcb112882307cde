// Changes a dependency tree from a shape that suits parsing to one that may suit translation better. A model
// stores its transform, and applies it to each tree in training and in decoding.
//
//   const DependencyTree changed = TreeTransform{.function_heads = "case,mark"}(tree);
#pragma once

#include <string>
#include <string_view>

#include "graft/core/settings.hpp"
#include "graft/tree/dependency_tree.hpp"

namespace graft {

struct TreeTransform {
  /// Relations, with commas between them. A word that has one of these, or a subtype such as "case:poss",
  /// takes the place and the relation of its head. That head then depends on it, by the word's own relation,
  /// and so do the siblings that lie beyond the word. A tree without crossing arcs gains none, unless such a
  /// word has a dependent of the same kind.
  std::string function_heads{};

  void describe(SettingList& list) {
    list.text("function-heads", function_heads,
              "relations, such as case,mark, whose words become the heads of their phrases");
  }

  /// Returns the transform that a model's record of training names.
  [[nodiscard]] static TreeTransform recorded_in(const Settings& training) {
    const auto found = training.find("function-heads");
    return {found == training.end() ? "" : found->second};
  }

  /// Whether it changes no tree.
  [[nodiscard]] bool empty() const { return function_heads.empty(); }
  [[nodiscard]] bool raises(std::string_view relation) const;

  [[nodiscard]] DependencyTree operator()(DependencyTree tree) const;
};

}  // namespace graft

#ifndef GRAFT_COMPILED
#include "graft/tree/detail/transform_definitions.hpp"
#endif
