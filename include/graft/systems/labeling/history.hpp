// The full-history classifiers as a feature, for a second pass. Its value is the log probability of a
// derivation's story by those classifiers, less that by the local ones. A story is told from the root down,
// so the value is known only at the end, and a state is the whole derivation so far: nothing recombines.
#pragma once

#include <array>
#include <memory>
#include <string>
#include <vector>

#include "graft/search/feature.hpp"
#include "graft/systems/labeling/rule_source.hpp"

namespace graft::labeling {

/// For the rules of a labeling::RuleSource over the same model, which must outlive it.
template <Classifier C, DecisionFeatures F>
class History {
 public:
  /// The number of a derivation in this sentence.
  using State = std::uint32_t;

  explicit History(const BasicModel<C, F>& model, std::string name = "history")
      : model_(&model), names_{std::move(name)} {}
  explicit History(const BasicModel<C, F>&&, std::string = {}) = delete;

  [[nodiscard]] const std::array<std::string, 1>& names() const { return names_; }

  void begin(const SourceSentence& sentence) {
    if (sentence.phrases() == nullptr) throw UsageError("the feature 'history' needs a phrase tree");
    work_ = std::make_shared<Work>(*model_, *sentence.phrases());
  }

  State score(const TableRule& rule, std::span<const State> tails, FeatureValues& /*values*/,
              const Place& place) {
    const std::uint32_t known = model_->language.words().size();
    target_.assign(rule.target().begin(), rule.target().end());
    for (const PlacedLink& link : place.links(rule)) {
      if (link.word >= known) target_[link.target] = Symbol::word(known + link.source);
    }
    if (tails.empty() && place.words().size() == 1) tell_guess_as_copy(place.sentence(), place.words()[0]);
    const std::uint32_t label = work_->targets.add(target_);
    parts_.assign({place.node(), label});
    parts_.insert(parts_.end(), tails.begin(), tails.end());
    const State state = work_->derivations.add(parts_);
    if (state == work_->local_scores.size()) {
      double local = 0;
      for (const float value : rule.scores().subspan(detail::TemplateScores::names.size())) local += value;
      for (const State tail : tails) local += work_->local_scores[tail];
      work_->local_scores.push_back(local);
    }
    return state;
  }

  void finish(const State& state, FeatureValues& values) {
    Labeling& labels = work_->labels;
    for (Label& label : labels) label.has_rule = false;
    for (parts_.assign(1, state); !parts_.empty();) {
      const auto derivation = work_->derivations[parts_.back()];
      parts_.pop_back();
      const auto target = work_->targets[derivation[1]];
      labels.at(derivation[0]).has_rule = true;
      labels[derivation[0]].target.assign(target.begin(), target.end());
      parts_.insert(parts_.end(), derivation.begin() + 2, derivation.end());
    }
    const auto [cost, fresh] = work_->costs.insert(state, 0);
    if (fresh) cost = work_->story.cost_of(labels);
    values.add(0, -cost - work_->local_scores[state]);
  }

 private:
  /// The story has no other way to translate an unknown word.
  void tell_guess_as_copy(const SourceSentence& sentence, std::uint32_t position) {
    const std::string_view word = sentence.word(position);
    if (model_->surface.empty() || model_->surface.guesser.knows(word)) return;
    const Vocabulary& known = model_->language.words();
    const WordId id = known.find(word);
    target_.assign(1, Symbol::word(id != no_id ? id : known.size() + position));
  }

  /// For one sentence. A copy of the feature makes its own when it begins.
  struct Work {
    Work(const BasicModel<C, F>& model, const PhraseTree& tree)
        : source(tree), story(model, source, Scope::history), labels(tree.size()) {}

    Source source;
    detail::ScoredStory<C, F> story;
    Labeling labels;
    Interner<Symbol> targets;
    /// Each is a tree node, a target side, and the derivations of the tails.
    Interner<std::uint32_t> derivations;
    std::vector<double> local_scores;
    IdMap<double> costs;
  };

  const BasicModel<C, F>* model_;
  std::array<std::string, 1> names_;
  std::shared_ptr<Work> work_;
  std::vector<Symbol> target_;
  std::vector<std::uint32_t> parts_;
};

}  // namespace graft::labeling
