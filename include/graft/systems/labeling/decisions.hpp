// From a labeling to the list of its story's decisions, and back.
#pragma once

#include <concepts>
#include <span>
#include <vector>

#include "graft/systems/labeling/story.hpp"

namespace graft::labeling {

/// One question of a story, with its answer.
struct Decision {
  DecisionKind kind = DecisionKind::rule;
  std::uint32_t node = 0;
  /// For a push, from 0.
  std::uint32_t variable = 0;
  bool yes = false;
  std::vector<Symbol> target_template{};

  bool operator==(const Decision&) const = default;
};

/// Tells the rest of the story that ends in `goal`. `visit` sees each decision while its question is open.
template <std::invocable<const Decision&> Visit>
void retell(Story& story, const Labeling& goal, Visit visit) {
  if (goal.size() != story.labeling().size()) throw UsageError("a labeling needs a label for each node");
  Decision decision;
  while (!story.finished()) {
    decision.kind = story.kind();
    decision.node = story.node();
    const bool is_template = decision.kind == DecisionKind::target_template;
    decision.variable = is_template || decision.kind == DecisionKind::rule ? 0 : story.placement().variable();
    decision.yes = !is_template && story.answer_for(goal);
    decision.target_template.clear();
    if (is_template) make_template(goal[decision.node].target, decision.target_template);
    visit(std::as_const(decision));
    if (is_template) {
      story.choose_template(decision.target_template);
    } else {
      story.answer(decision.yes);
    }
  }
}

/// Throws UsageError if the labeling does not fit the tree.
inline std::vector<Decision> to_decisions(const PhraseTree& tree, const Labeling& labeling) {
  std::vector<Decision> decisions;
  Story story(tree);
  retell(story, labeling, [&](const Decision& decision) { decisions.push_back(decision); });
  if (story.labeling() != labeling) throw UsageError("a label must use each variable of its rule once");
  return decisions;
}

/// Throws UsageError unless the decisions are a whole story of this tree.
inline Labeling from_decisions(const PhraseTree& tree, std::span<const Decision> decisions) {
  Story story(tree);
  for (const Decision& decision : decisions) {
    if (story.finished() || decision.kind != story.kind() || decision.node != story.node()) {
      throw UsageError("a decision does not answer the story's open question");
    }
    if (decision.kind == DecisionKind::target_template) {
      story.choose_template(decision.target_template);
    } else if (story.allows(decision.yes)) {
      story.answer(decision.yes);
    } else {
      throw UsageError("a decision leaves the root without a rule, or a slot without a variable");
    }
  }
  if (!story.finished()) throw UsageError("the decisions end before the story does");
  return story.labeling();
}

}  // namespace graft::labeling
