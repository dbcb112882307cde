// The generative story of a labeling. First, for each node in pre-order: has it a rule? Then, for each rule
// in pre-order: its template, and the pushes that place its variables.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "graft/systems/labeling/placement.hpp"

namespace graft::labeling {

/// What a question of the story asks.
enum class DecisionKind { rule, target_template, push_left, push_right };

/// The words and the variables of a rule's source side, from the left.
struct LeftSide {
  struct Item {
    std::uint32_t node;
    /// Otherwise it is the word of a leaf.
    bool is_variable;
  };
  std::vector<Item> items;
  /// Nodes, by variable.
  std::vector<std::uint32_t> variables;
};

/// A story as far as it has been told: the open question, and all that was decided before it. It refers to
/// its tree, which must not be empty.
class Story {
 public:
  explicit Story(const PhraseTree& tree)
      : tree_(&tree), labeling_(tree.size()), nodes_(tree.size()), order_(tree.size()) {
    if (tree.empty()) throw UsageError("an empty tree has no story");
    for (std::uint32_t node = 0; node < tree.root(); ++node)
      nodes_[tree.parent(node)].size += nodes_[node].size;
    for (std::uint32_t node = tree.size(); node-- > 0;) {
      order_[nodes_[node].rank] = node;
      std::uint32_t rank = nodes_[node].rank + 1;
      for (const std::uint32_t child : tree.children(node))
        nodes_[child].rank = std::exchange(rank, rank + nodes_[child].size);
    }
    restart();
  }
  explicit Story(const PhraseTree&&) = delete;

  /// Forgets all decisions.
  void restart() { start(tree_->root(), false); }
  /// Likewise, and from now on tells only of the one rule at `node`.
  void restart_at(std::uint32_t node) { start(node, true); }

  bool finished() const { return stage_ == Stage::finished; }
  bool one_rule() const { return one_rule_; }

  // The open question:
  DecisionKind kind() const {
    if (stage_ != Stage::pushes)
      return stage_ == Stage::rules ? DecisionKind::rule : DecisionKind::target_template;
    return placement().leftwards() ? DecisionKind::push_left : DecisionKind::push_right;
  }
  std::uint32_t node() const { return order_[rank_]; }
  /// For a push.
  const Placement& placement() const { return nodes_[node()].placement; }
  /// Of a yes-or-no question: whether the story could still be finished after this answer.
  bool allows(bool yes) const {
    return stage_ == Stage::rules ? yes || node() != top_ : placement().allows(yes);
  }

  // What has been decided:
  /// A target is filled in when its last variable has been placed.
  const Labeling& labeling() const { return labeling_; }
  const LeftSide& left_side(std::uint32_t node) const { return nodes_[node].left; }
  /// The nearest rule node over a node that has been asked about; no_id for the first node.
  std::uint32_t rule_above(std::uint32_t node) const {
    if (node == top_) return no_id;
    const std::uint32_t parent = tree_->parent(node);
    return labeling_[parent].has_rule ? parent : nodes_[parent].rule_above;
  }

  /// The answer that leads to `goal`, whose template is that of make_template.
  bool answer_for(const Labeling& goal) const {
    return stage_ == Stage::rules ? goal[node()].has_rule : placement().answer_for(goal[node()].target);
  }

  void answer(bool yes) {
    if (stage_ == Stage::rules) return decide_rule(yes);
    const Placement::Mark mark = nodes_[node()].placement.answer(yes);
    taken_.push_back({stage_, rank_, mark});
    after_placing();
  }
  void choose_template(std::span<const Symbol> target_template) {
    nodes_[node()].placement.start(target_template, left_side(node()).variables.size());
    taken_.push_back({stage_, rank_, {}});
    after_placing();
  }

  /// Takes back the last decision.
  void undo() {
    const Taken last = taken_.back();
    taken_.pop_back();
    stage_ = last.stage;
    rank_ = last.rank;
    if (stage_ == Stage::rules) return undo_rule();
    labeling_[node()].target.clear();
    if (stage_ == Stage::pushes) nodes_[node()].placement.undo(last.mark);
  }

 private:
  enum class Stage { rules, templates, pushes, finished };

  struct Node {
    std::uint32_t rank = 0;  // In pre-order.
    std::uint32_t size = 1;  // Of its subtree.
    std::uint32_t rule_above = no_id;
    LeftSide left;
    Placement placement;
  };
  struct Taken {
    Stage stage;
    std::uint32_t rank;
    Placement::Mark mark;
  };

  void start(std::uint32_t top, bool one_rule) {
    while (!taken_.empty()) undo();
    top_ = top;
    one_rule_ = one_rule;
    stage_ = Stage::rules;
    rank_ = nodes_.at(top).rank;
  }

  void decide_rule(bool yes) {
    const std::uint32_t asked = node();
    const std::uint32_t above = nodes_[asked].rule_above = rule_above(asked);
    if (!allows(yes)) throw UsageError("the first node of a story must have a rule");
    taken_.push_back({stage_, rank_, {}});
    labeling_[asked].has_rule = yes;
    if (yes && above != no_id) {
      nodes_[above].left.items.push_back({asked, true});
      nodes_[above].left.variables.push_back(asked);
    }
    if (tree_->is_leaf(asked)) nodes_[yes ? asked : above].left.items.push_back({asked, false});
    rank_ += yes && one_rule_ && asked != top_ ? nodes_[asked].size : 1;
    if (rank_ < nodes_[top_].rank + nodes_[top_].size) return;
    stage_ = Stage::templates;
    rank_ = nodes_[top_].rank;
  }

  void undo_rule() {
    const std::uint32_t asked = node();
    const std::uint32_t above = nodes_[asked].rule_above;
    const bool yes = std::exchange(labeling_[asked].has_rule, false);
    if (yes && above != no_id) {
      nodes_[above].left.items.pop_back();
      nodes_[above].left.variables.pop_back();
    }
    if (tree_->is_leaf(asked)) nodes_[yes ? asked : above].left.items.pop_back();
  }

  void after_placing() {
    stage_ = Stage::pushes;
    if (!placement().finished()) return;
    placement().fill(labeling_[node()].target);
    stage_ = Stage::finished;
    for (std::uint32_t rank = rank_ + 1; !one_rule_ && rank < order_.size(); ++rank) {
      if (!labeling_[order_[rank]].has_rule) continue;
      stage_ = Stage::templates;
      rank_ = rank;
      return;
    }
  }

  const PhraseTree* tree_;
  Labeling labeling_;
  std::vector<Node> nodes_;
  std::vector<std::uint32_t> order_;
  std::vector<Taken> taken_;
  std::uint32_t top_ = 0;
  bool one_rule_ = false;
  Stage stage_ = Stage::rules;
  std::uint32_t rank_ = 0;
};

}  // namespace graft::labeling
