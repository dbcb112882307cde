// The paper's four models as one feature. It refers to the tables, which must outlive it.
#pragma once

#include <array>
#include <span>

#include "graft/search/feature.hpp"
#include "graft/systems/transfer/rule.hpp"
#include "graft/systems/transfer/tables.hpp"

namespace graft::transfer {

/// The bidirectional score of the paper's equation 10. Its state is a phrase's two labels, so only hypotheses
/// with the same ones are merged. Variables whose labels the rule was never seen with count as mismatches
/// against its commonest labels.
class TreeModels {
 public:
  using State = LabelPair;
  static constexpr std::array names{"sourcetree", "targettree",     "forward",
                                    "backward",   "sourcemismatch", "targetmismatch"};

  explicit TreeModels(const Tables& tables) : tables_(&tables) {}

  /// A rule of the tables has labellings. One that the parser made has the kind of its step.
  struct Prepared {
    Labellings labellings{};
    ChartStep::Kind step{};
  };

  Prepared prepare(const Rule& rule, Arena& /*arena*/, FeatureValues& /*values*/) const {
    if (const Occasion* occasion = rule.occasion()) return {.step = occasion->kind};
    return {tables_->labellings_of(rule.number(), rule.arity())};
  }

  State score(const Prepared& rule, std::span<const State> tails, FeatureValues& values) const {
    if (rule.labellings.empty()) {
      if (rule.step == ChartStep::copy) return tables_->unknown_labels;
      return rule.step == ChartStep::cell ? tails[0] : State{};
    }
    const Labelling found = rule.labellings.find([&](std::size_t i) { return tails[i]; });
    add(found.scores, values);
    for (std::size_t i = 0; i < tails.size(); ++i) {
      if (tails[i].source != found.variables[i].source) values.add(4, 1);
      if (tails[i].target != found.variables[i].target) values.add(5, 1);
    }
    return found.head;
  }

  void estimate_rule(const Rule& rule, FeatureValues& values) const {
    if (rule.occasion() != nullptr) return;
    const Labellings all = tables_->labellings_of(rule.number(), rule.arity());
    const Labelling usual = all.usual();
    add(all.find([&](std::size_t i) { return usual.variables[i]; }).scores, values);
  }

 private:
  static void add(const TreeScores& scores, FeatureValues& values) {
    values.add(0, scores.source_tree);
    values.add(1, scores.target_tree);
    values.add(2, scores.forward);
    values.add(3, scores.backward);
  }

  const Tables* tables_;
};

}  // namespace graft::transfer
