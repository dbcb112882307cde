// Matches a table's fragments against a tree, or against a forest of parses. The result has a node for each
// node of the binarised input, with the same number. Where no fragment matches, the fall-back rule keeps the
// children in their order, or gives the SurfaceModel's stand-ins for the word.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "graft/parse/parse_options.hpp"
#include "graft/search/forest.hpp"
#include "graft/systems/tree_to_string/tables.hpp"
#include "graft/tree/forest_like.hpp"
#include "graft/tree/map_words.hpp"
#include "graft/tree/phrase_view.hpp"

namespace graft::tree_to_string {

class RuleSource {
 public:
  using Rule = TableRule;

  explicit RuleSource(const Model& model, const ParseOptions& parsing = {})
      : model_(&model), parsing_(parsing) {
    const auto& columns = model.tables.rules.columns();
    fallback_scores_.resize(std::ranges::find(columns, fallback_column) - columns.begin());
    fallback_scores_.push_back(1);
  }
  explicit RuleSource(const Model&&, const ParseOptions& = {}) = delete;

  [[nodiscard]] bool lowercases() const { return model_->lowercases(); }

  /// A dependency tree is read through its phrase view.
  template <Tree T>
  [[nodiscard]] Forest<Rule> forest(const T& input) const {
    return build(to_phrase_tree(input));
  }
  /// So is a forest of them. Throws LimitError if rules match it in over two million ways.
  [[nodiscard]] Forest<Rule> forest(const ParseForest& input) const;
  template <ParseForestLike F>
    requires(!Tree<F>)
  [[nodiscard]] Forest<Rule> forest(const F& input) const {
    return forest(to_parse_forest(input));
  }

 private:
  /// One way in which the input makes a node: of these children, or if there are none of a word.
  struct Production {
    NodeId head;
    std::span<const NodeId> children;
    std::uint32_t position;
    std::uint32_t parse_part = no_id;
  };

  Forest<Rule> build(const PhraseTree& input) const;
  void add_fallbacks(const Production& production, bool has_rules, Forest<Rule>& forest) const;

  const Model* model_;
  ParseOptions parsing_;
  std::vector<float> fallback_scores_;
};

}  // namespace graft::tree_to_string

#ifndef GRAFT_COMPILED
#include "graft/systems/tree_to_string/detail/forest_definitions.hpp"
#endif
