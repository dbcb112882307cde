// A story whose decisions cost minus their log probabilities: a DecisionProcess for branch and bound. An
// answer that is the only one allowed is free.
//
// A left-hand template that training did not see is translated word by word. In the story of a whole tree
// that has a cost, which is charged to the decision that makes it certain, so that a greedy descent avoids
// it. The story of one rule leaves such templates out, unless they are one word or variables alone.
#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>
#include <limits>
#include <numeric>
#include <span>
#include <vector>

#include "graft/core/detail/sequence_map.hpp"
#include "graft/search/branch_and_bound.hpp"
#include "graft/systems/labeling/decisions.hpp"
#include "graft/systems/labeling/tables.hpp"

namespace graft::labeling::detail {

/// Refers to the model and the source. A word that must be copied and is not among the model's target words
/// has the id `model.language.words().size()` plus its position.
template <Classifier C, DecisionFeatures F>
class ScoredStory {
 public:
  ScoredStory(const BasicModel<C, F>& model, const Source& source, Scope scope)
      : model_(&model),
        templates_(&model.tables.templates),
        source_(&source),
        scope_(scope),
        story_(source.tree()),
        words_(source.tree().size()) {
    constexpr std::size_t usual_questions_at_node = 8;
    answered_.reserve(usual_questions_at_node * words_.size());
    for (const std::uint32_t leaf : source.tree().leaves())
      words_[leaf] = templates_->source_words.find(source.tree().word(leaf));
  }

  Story& story() { return story_; }

  bool finished() const { return story_.finished(); }
  void undo() { story_.undo(); }
  /// 0 is no and 1 is yes; a template is given by its number among the candidates.
  void apply(std::uint32_t value) {
    if (story_.kind() != DecisionKind::target_template) return story_.answer(value == 1);
    story_.choose_template(candidate(value).target());
  }

  void choices(std::vector<Choice>& choices) {
    if (story_.kind() == DecisionKind::target_template) return template_choices(choices);
    if (story_.allows(false) && story_.allows(true)) {
      classify(detail::binary_classifier(story_.kind()), 2, 0, [] {});
    } else {
      scores_ = {0, 0};
    }
    for (const bool yes : {false, true}) {
      if (!story_.allows(yes)) continue;
      const double extra = story_.kind() == DecisionKind::rule ? unseen_cost(yes) : 0;
      choices.push_back({yes ? 1U : 0U, std::max(-scores_[yes ? 1 : 0], 0.0F) + extra});
    }
  }

  /// While the question of a template is open. Good until the next call.
  TableRule candidate(std::uint32_t value) {
    return value == backoff ? translate_word_by_word() : templates_->right.bundle(left_number())[value];
  }

  /// Tells the rest of the story that ends in `goal`, and returns its choices. One that the model would not
  /// offer has an infinite cost.
  const std::vector<Choice>& follow(const Labeling& goal) {
    followed_.clear();
    retell(story_, goal, [&](const Decision& decision) { followed_.push_back(choice_for(decision)); });
    return followed_;
  }

  /// Of the whole story that ends in `goal`. What it shares with the beginning of an earlier one is free.
  double cost_of(const Labeling& goal) {
    story_.restart();
    double total = 0;
    std::uint32_t told = no_id;
    retell(story_, goal, [&](const Decision& decision) {
      step_ = {told, decision.yes ? 1U : 0U};
      for (const Symbol symbol : decision.target_template)
        step_.push_back(std::bit_cast<std::uint32_t>(symbol));
      const auto [beginning, fresh] = beginnings_.insert(step_, {beginnings_.size(), 0});
      if (fresh) beginning.last_cost = choice_for(decision).cost;
      total += beginning.last_cost;
      told = beginning.number;
    });
    return total;
  }

 private:
  using Prefix = detail::LeftTemplates::Prefix;
  /// The first decisions of a story.
  struct Beginning {
    std::uint32_t number;
    double last_cost;
  };

  static constexpr std::uint32_t backoff = no_id;
  static constexpr double impossible = std::numeric_limits<double>::infinity();
  static constexpr float unfit = -std::numeric_limits<float>::infinity();

  Choice choice_for(const Decision& decision) {
    offered_.clear();
    choices(offered_);
    auto taken = offered_.begin();
    if (decision.kind != DecisionKind::target_template) {
      taken = std::ranges::find(offered_, decision.yes ? 1U : 0U, &Choice::value);
    } else if (taken->value == backoff) {
      if (!std::ranges::equal(candidate(backoff).target(), decision.target_template)) taken = offered_.end();
    } else {
      const auto candidates = templates_->right.bundle(left_number());
      taken = std::ranges::find_if(offered_, [&](const Choice& choice) {
        return std::ranges::equal(candidates[choice.value].target(), decision.target_template);
      });
    }
    return taken != offered_.end() ? *taken : Choice{backoff, impossible};
  }

  std::uint32_t left_number() const {
    return templates_->left.number(templates_->left.find(story_.left_side(story_.node()), words_));
  }

  /// Sets scores_ to the classifier's answer as `finish()` leaves it, which depends on `variant` alone.
  template <std::invocable Finish>
  void classify(std::size_t classifier, std::size_t classes, std::size_t variant, const Finish& finish) {
    const auto& tables = model_->tables;
    if (classifier >= tables.classifiers(scope_).size()) graft::detail::throw_bad_index();
    const FeatureHashes features = detail::list_features(tables.features, scope_, *source_, story_, list_);
    // The classifier sees only the features' hashes, each of which includes its place in the list. Two
    // different lists therefore have the same sum with a chance of 2^-63.
    const std::uint64_t question =
        std::reduce(features.begin(), features.end(), hash_values(classifier, variant));
    const auto [first, fresh] = answered_.insert(question >> 1U, answers_.size());
    if (!fresh) return scores_.assign(&answers_[first], &answers_[first] + classes);
    tables.classifiers(scope_)[classifier].log_probabilities(features, scores_);
    if (scores_.size() != classes)
      throw UsageError("a classifier must give a log probability for each class");
    finish();
    answers_.insert(answers_.end(), scores_.begin(), scores_.end());
  }

  void template_choices(std::vector<Choice>& choices) {
    const std::size_t first = choices.size();
    if (const std::uint32_t number = left_number(); number != no_id) {
      const auto candidates = templates_->right.bundle(number);
      const std::size_t variables = story_.left_side(story_.node()).variables.size();
      const auto keep_fitting = [&] {
        for (const std::uint32_t value : unfit_templates(number, variables)) scores_[value] = unfit;
        if (std::ranges::max(scores_) != unfit) log_softmax(scores_);
      };
      if (const std::uint32_t classifier = templates_->classifier_of[number]; classifier != no_id) {
        classify(std::size_t{detail::binary_classifiers} + classifier, candidates.size(), variables,
                 keep_fitting);
      } else {
        scores_.clear();
        for (const TableRule rule : candidates)
          scores_.push_back(rule.scores().empty() ? 0 : rule.scores().front());
        keep_fitting();
      }
      choices.resize(first + scores_.size());
      std::size_t end = first;
      for (std::uint32_t value = 0; value < scores_.size(); ++value) {
        if (scores_[value] != unfit) choices[end++] = {value, -scores_[value]};
      }
      choices.resize(end);
    }
    if (choices.size() == first) choices.push_back({backoff, 0});
  }

  /// Returns the candidates of a left-hand template that so many variables cannot fill.
  std::span<const std::uint32_t> unfit_templates(std::uint32_t number, std::size_t variables) {
    if (variables == 0) return {};
    const auto [known, fresh] = unfit_.insert(pack_pair(number, static_cast<std::uint32_t>(variables)), {});
    if (!fresh) return known;
    const auto candidates = templates_->right.bundle(number);
    const auto values = unfit_arena_.allocate<std::uint32_t>(candidates.size());
    std::size_t count = 0;
    for (std::uint32_t value = 0; value < values.size(); ++value) {
      if (!can_fill(candidates[value].target(), variables)) values[count++] = value;
    }
    return known = values.first(count);
  }

  double unseen_cost(bool yes) const {
    const PhraseTree& tree = source_->tree();
    const detail::LeftTemplates& left = templates_->left;
    const std::uint32_t node = story_.node();
    const std::uint32_t above = story_.rule_above(node);
    double cost = 0;
    if (yes && tree.is_leaf(node) && !story_.one_rule() &&
        left.number(left.after_word({}, words_[node])) == no_id) {
      cost = templates_->unseen_cost;
    }
    if (above == no_id || (!yes && !tree.is_leaf(node))) return cost;
    const LeftSide& side = story_.left_side(above);
    if (story_.one_rule() && yes && side.items.size() == side.variables.size()) return 0;
    const Prefix before = left.find(side, words_);
    const Prefix after = yes ? left.after_variable(before) : left.after_word(before, words_[node]);
    const bool complete = tree.span(node).end == tree.span(above).end;
    if ((complete ? left.number(after) : after.state) != no_id) return cost;
    if (story_.one_rule()) return impossible;
    return cost + (before.state != no_id ? templates_->unseen_cost : 0);
  }

  /// Each word becomes its own likeliest template. One that training never saw is copied.
  TableRule translate_word_by_word() {
    std::vector<Symbol> target;
    Links links;
    std::uint16_t source_words = 0;
    std::uint16_t target_words = 0;
    detail::TemplateScores scores{.rare = 1, .backoff = 1};
    const auto add_word = [&](Symbol word) {
      target.push_back(word);
      links.push_back({source_words, target_words++});
    };
    for (const auto& [node, is_variable] : story_.left_side(story_.node()).items) {
      if (is_variable) {
        if (target.empty() || target.back() != slot) target.push_back(slot);
        continue;
      }
      const std::uint32_t number = templates_->left.number(templates_->left.after_word({}, words_[node]));
      if (number != no_id) {
        std::ranges::for_each(templates_->right.bundle(number)[0].target(), add_word);
      } else {
        const Vocabulary& known = model_->language.words();
        const WordId id = known.find(source_->tree().word(node));
        add_word(Symbol::word(id != no_id ? id : known.size() + source_->node(node).first));
      }
      ++source_words;
    }
    arena_.clear();
    return {arena_, {target, scores.row(), links}};
  }

  const BasicModel<C, F>* model_;
  const Templates* templates_;
  const Source* source_;
  Scope scope_;
  Story story_;
  std::vector<WordId> words_;  // By leaf.
  FeatureList list_;
  std::vector<float> scores_;
  std::vector<Choice> offered_;
  std::vector<Choice> followed_;
  /// By the hash of a classifier and its features: where its answer starts.
  IdMap<std::size_t> answered_;
  std::vector<float> answers_;
  /// The key of a beginning is the number of the beginning that it extends, and then its last decision.
  graft::detail::SequenceMap<std::uint32_t, Beginning> beginnings_;
  std::vector<std::uint32_t> step_;
  IdMap<std::span<const std::uint32_t>> unfit_;
  Arena unfit_arena_;
  Arena arena_;
};

}  // namespace graft::labeling::detail
