// Proposes rules from the story. For the beam search, each node gets its likeliest left-hand sides, and each
// of those its likeliest right-hand sides, by the classifiers that read no history. Otherwise branch and
// bound finds the best story of the whole tree by those that do, and the forest holds that one derivation.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <limits>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "graft/core/settings.hpp"
#include "graft/search/forest.hpp"
#include "graft/search/translation.hpp"
#include "graft/systems/labeling/detail/scored_story.hpp"
#include "graft/tree/map_words.hpp"
#include "graft/tree/phrase_view.hpp"

namespace graft::labeling {

/// Which search finds the labeling. Branch and bound widens from the greedy story, unless it is the paper's
/// plain depth-first one.
enum class Search { beam, branch_and_bound, depth_first };

/// Which rules enter the forest.
struct ProposalOptions {
  Search method = Search::beam;
  std::size_t left_sides = 8;
  std::size_t right_sides = 20;
  double margin = 5;
  std::size_t budget = 5000;
  /// 0 is no deadline.
  std::size_t milliseconds = 0;

  void describe(SettingList& list) {
    list.choice("search", method, {"beam", "branch-and-bound", "depth-first"},
                "the last two use no language model and no weights");
    list.number("left-sides", left_sides, 1, 10000, "most left-hand sides proposed at a node");
    list.number("right-sides", right_sides, 1, 10000, "most right-hand sides proposed for a left-hand side");
    list.number("side-margin", margin, 0, 1000,
                "how many nats a proposed side and the rules above it may cost over the best");
    list.formerly("margin");
    list.number("budget", budget, 0, SIZE_MAX, "most decisions that branch and bound looks at in a sentence");
    list.number("deadline", milliseconds, 0, 86400000,
                "milliseconds that branch and bound has for a sentence; 0 is no limit");
    if (method == Search::beam) {
      list.no_effect({"budget", "deadline"}, "with --search beam");
    } else {
      list.no_effect({"left-sides", "right-sides", "side-margin"}, "without --search beam");
    }
  }
};

/// A forest, and the tree that it labels.
struct LabelingForest : Forest<TableRule> {
  using Forest::Forest;

  /// Binarised. Null for an empty sentence.
  std::unique_ptr<const Source> source;
  /// By node of the forest.
  std::vector<std::uint32_t> tree_nodes;

  /// Of a translation with steps. Copied words are numbered as ScoredStory numbers them.
  Labeling labeling(std::span<const Step> steps, const Vocabulary& target_words) const {
    Labeling labels(source->tree().size());
    for (const Step& step : steps) {
      const auto target = rule(step.rule).target();
      Label& label = labels[tree_nodes[edge(step.edge).head]] = {true, {target.begin(), target.end()}};
      for (const Link link : rule(step.rule).links()) {
        if (link.target >= target.size() || link.source >= positions(step.edge).size())
          graft::detail::throw_bad_index();
        if (target[link.target].id() < target_words.size()) continue;
        label.target[link.target] = Symbol::word(target_words.size() + positions(step.edge)[link.source]);
      }
    }
    return labels;
  }
};

namespace detail {
/// The log probabilities of a rule's decisions. They stand after its template's scores.
inline constexpr std::array story_columns{"cut", "template", "push"};
/// The names of a proposed rule's scores.
inline std::vector<std::string> rule_columns() {
  std::vector<std::string> names(detail::TemplateScores::names.begin(), detail::TemplateScores::names.end());
  names.insert(names.end(), detail::story_columns.begin(), detail::story_columns.end());
  return names;
}

template <Classifier C, DecisionFeatures F>
class Proposer {
 public:
  Proposer(const BasicModel<C, F>& model, const ProposalOptions& options, LabelingForest& forest)
      : model_(model),
        options_(options),
        forest_(forest),
        tree_(forest.source->tree()),
        scored_(model, *forest.source, Scope::local),
        story_(scored_.story()),
        losses_(tree_.size(), unwanted) {}

  void run() {
    losses_.back() = 0;
    const Labeling best = options_.method == Search::beam ? Labeling() : best_labeling();
    for (std::uint32_t node = tree_.size(); node-- > 0;) {
      if (losses_[node] == unwanted) continue;
      story_.restart_at(node);
      if (best.empty()) {
        propose_rules();
      } else {
        adopt_rule(best);
      }
    }
    add_edges();
  }

 private:
  struct Proposal {
    std::uint32_t node;
    BundleId rules;
    std::vector<NodeId> tails;
    std::vector<std::uint32_t> positions;
  };

  /// The story of one rule, as far as its left-hand side.
  struct LeftSideStory {
    ScoredStory<C, F>& whole;
    bool finished() const { return whole.story().kind() != DecisionKind::rule; }
    void choices(std::vector<Choice>& choices) { whole.choices(choices); }
    void apply(std::uint32_t value) { whole.apply(value); }
    void undo() { whole.undo(); }
  };

  Labeling best_labeling() {
    BranchAndBoundOptions limits{.budget = options_.budget,
                                 .widen = options_.method == Search::branch_and_bound};
    if (options_.milliseconds > 0)
      limits.deadline = std::chrono::steady_clock::now() + std::chrono::milliseconds(options_.milliseconds);
    ScoredStory whole(model_, *forest_.source, Scope::history);
    const auto& solutions = left_search_.run(whole, limits).solutions;
    if (solutions.empty()) throw UsageError("a classifier's log probabilities must be finite");
    for (const Choice& choice : solutions.front().choices) whole.apply(choice.value);
    return whole.story().labeling();
  }

  /// The less likely that a side is used at all, the fewer rivals it gets.
  BranchAndBoundOptions limits(std::size_t most, double margin, double loss) const {
    const auto solutions =
        static_cast<std::size_t>(std::ceil(static_cast<double>(most) / (1 + share_of(loss))));
    return {
        .budget = work_per_side * solutions, .solutions = solutions, .margin = std::max(0.0, margin - loss)};
  }
  /// At the default margin, two nats halve the count. A wide margin leaves it whole.
  double share_of(double loss) const { return std::max(0.0, loss - std::max(0.0, options_.margin - 5)) / 2; }

  void propose_rules() {
    const std::uint32_t node = story_.node();
    LeftSideStory left_story{scored_};
    // The rule over the node's own children comes whatever it costs, so that every tree has a derivation.
    std::vector<Choice> plain;
    bool plain_seen = false;
    const auto& lefts =
        left_search_.run(left_story, limits(options_.left_sides, left_share * options_.margin, losses_[node]))
            .solutions;
    const double best = lefts.empty() ? 0 : lefts.front().cost;
    for (const auto& left : lefts) {
      plain_seen = plain_seen ||
                   std::ranges::all_of(left.choices, [](const Choice& choice) { return choice.value == 1; });
      for (const Choice& choice : left.choices) scored_.apply(choice.value);
      propose_right_sides(left.cost, losses_[node] + left.cost - best);
      story_.restart_at(node);
    }
    if (plain_seen) return;
    double cost = 0;
    for (; !left_story.finished(); scored_.apply(1)) {
      scored_.choices(plain);
      cost += plain.back().cost;
    }
    propose_right_sides(cost, losses_[node] + std::clamp(cost - best, 0.0, most_loss));
  }

  void propose_right_sides(double left_cost, double loss) {
    const std::uint32_t node = story_.node();
    open_proposal(loss);
    for (const auto& right :
         right_search_.run(scored_, limits(options_.right_sides, options_.margin, loss)).solutions)
      add_rule(left_cost, right.choices);
    if (tree_.span(node).size() == 1 && positions_.size() == 1) add_guesses();
    close_proposal(node);
  }

  /// An unknown word's one rule copies it. A guess has the same scores.
  void add_guesses() {
    const std::string_view word = tree_.word(tree_.leaves()[positions_[0]]);
    if (model_.surface.guesser.knows(word)) return;
    for (const std::string& text : model_.surface.guessed_texts(word)) {
      target_ = forest_.symbols(split_tokens(text));
      rules_.emplace_back(forest_.arena(), RuleParts{target_, scores_, links_from_one(target_.size())});
    }
  }

  void adopt_rule(const Labeling& labeling) {
    const std::uint32_t node = story_.node();
    std::span<const Choice> choices = scored_.follow(labeling);
    story_.restart_at(node);
    double left_cost = 0;
    for (; story_.kind() == DecisionKind::rule; choices = choices.subspan(1)) {
      story_.answer(story_.answer_for(labeling));
      left_cost +=
          std::isinf(choices.front().cost) ? model_.tables.templates.unseen_cost : choices.front().cost;
    }
    open_proposal(0);
    add_rule(left_cost, choices);
    close_proposal(node);
  }

  void open_proposal(double loss) {
    rules_.clear();
    positions_.clear();
    for (const auto& [item, is_variable] : story_.left_side(story_.node()).items) {
      if (is_variable) {
        losses_[item] = std::min(losses_[item], loss);
      } else {
        positions_.push_back(tree_.span(item).begin);
      }
    }
  }

  /// `choices` are a template and its pushes.
  void add_rule(double left_cost, std::span<const Choice> choices) {
    const std::uint32_t node = story_.node();
    const TableRule chosen = scored_.candidate(choices.front().value);
    scores_.assign(chosen.scores().begin(), chosen.scores().end());
    scores_.resize(TemplateScores::names.size());
    scores_.insert(scores_.end(),
                   {static_cast<float>(-left_cost), static_cast<float>(-choices.front().cost), 0});
    story_.choose_template(chosen.target());
    for (const Choice& push : choices.subspan(1)) {
      story_.answer(push.value == 1);
      scores_.back() -= static_cast<float>(push.cost);
    }
    target_ = story_.labeling()[node].target;
    for (std::size_t i = 0; i < choices.size(); ++i) story_.undo();

    links_.assign(chosen.links().begin(), chosen.links().end());
    const std::uint32_t known = model_.language.words().size();
    std::uint16_t words = 0;
    for (std::size_t place = 0; place < target_.size(); ++place) {
      if (target_[place].is_variable()) continue;
      for (std::size_t i = 0; i < links_.size(); ++i) {
        if (chosen.links()[i].target == words) links_[i].target = static_cast<std::uint16_t>(place);
      }
      ++words;
      if (target_[place].id() < known) continue;
      if (target_[place].id() - known >= tree_.word_count()) graft::detail::throw_bad_index();
      target_[place] = Symbol::word(forest_.word_id(tree_.word(tree_.leaves()[target_[place].id() - known])));
    }
    rules_.emplace_back(forest_.arena(), RuleParts{target_, scores_, links_});
  }

  void close_proposal(std::uint32_t node) {
    proposals_.push_back({node, forest_.add_bundle(rules_), story_.left_side(node).variables, positions_});
  }

  void add_edges() {
    std::vector<NodeId> forest_nodes(tree_.size());
    for (std::uint32_t node = 0; node < tree_.size(); ++node) {
      if (losses_[node] == unwanted) continue;
      forest_nodes[node] = forest_.add_node();
      forest_.set_tree_node(forest_nodes[node], node);
      forest_.tree_nodes.push_back(node);
    }
    std::ranges::sort(proposals_, {}, [](const Proposal& one) { return std::pair(one.node, one.rules); });
    for (Proposal& proposal : proposals_) {
      for (NodeId& tail : proposal.tails) tail = forest_nodes[tail];
      forest_.add_edge(forest_nodes[proposal.node], proposal.rules, proposal.tails, {proposal.positions});
    }
  }

  static constexpr std::size_t work_per_side = 30;
  /// Of the margin, for left-hand sides.
  static constexpr double left_share = 0.8;
  static constexpr double most_loss = 1000;
  static constexpr double unwanted = std::numeric_limits<double>::infinity();

  const BasicModel<C, F>& model_;
  const ProposalOptions& options_;
  LabelingForest& forest_;
  const PhraseTree& tree_;
  ScoredStory<C, F> scored_;
  Story& story_;
  BranchAndBound left_search_;
  BranchAndBound right_search_;
  /// By node: how much the rules above it cost over the best, at least, if it is to be a variable.
  std::vector<double> losses_;
  std::vector<Proposal> proposals_;
  std::vector<TableRule> rules_;
  std::vector<Symbol> target_;
  std::vector<float> scores_;
  Links links_;
  std::vector<std::uint32_t> positions_;
};

}  // namespace detail

/// The model must outlive it.
template <Classifier C, DecisionFeatures F>
class RuleSource {
 public:
  using Rule = TableRule;

  explicit RuleSource(const BasicModel<C, F>& model, const ProposalOptions& options = {})
      : model_(&model), options_(options) {}
  explicit RuleSource(const BasicModel<C, F>&&, const ProposalOptions& = {}) = delete;

  [[nodiscard]] bool lowercases() const { return model_->lowercases(); }

  /// A dependency tree is read through its phrase view.
  template <Tree T>
  [[nodiscard]] LabelingForest labeling_forest(const T& input) const {
    LabelingForest forest(model_->language.words());
    PhraseTree tree = binarise(to_phrase_tree(input), model_->tables.binarisation);
    if (tree.empty()) return forest;
    if (lowercases()) tree = lowercase_words(std::move(tree));
    tree = respell_words(std::move(tree), model_->tables.templates.source_words);
    forest.set_sentence(SourceSentence(tree));
    forest.source = std::make_unique<const Source>(std::move(tree));
    detail::Proposer(*model_, options_, forest).run();
    return forest;
  }
  template <Tree T>
  [[nodiscard]] Forest<Rule> forest(const T& input) const {
    return labeling_forest(input);
  }

 private:
  const BasicModel<C, F>* model_;
  ProposalOptions options_;
};

}  // namespace graft::labeling
