// The tree-labeling decoder: the shared search over proposed rules, with the language model and any features
// of the user's. The classifiers that read the whole history then rescore its best translations.
//
//   const auto model = labeling::Model::open(folder);
//   const auto translations = labeling::make_decoder(model).translate(tree);
#pragma once

#include <algorithm>
#include <array>
#include <functional>
#include <tuple>
#include <vector>

#include "graft/features/counts.hpp"
#include "graft/features/rule_scores.hpp"
#include "graft/search/decoder.hpp"
#include "graft/systems/labeling/rule_source.hpp"

namespace graft::labeling {

struct DecodeOptions {
  SearchOptions search{.beam = 15};
  ProposalOptions proposals{};
  std::size_t rescore = 10;

  void describe(SettingList& list) {
    search.describe(list);
    proposals.describe(list);
    list.number("rescore", rescore, 0, 100000,
                "how many translations the full-history model rescores; 0 is none");
  }
};

namespace detail {

/// Keeps a place for a value that is known only for whole derivations.
struct HistoryGain {
  static constexpr std::array names{"history"};
  void score(const TableRule& /*rule*/, FeatureValues& /*values*/) const {}
};

}  // namespace detail

/// A Decoder whose forests remember their tree. Its first feature, "history", is the log probability of a
/// derivation's story by the full-history classifiers, less that by the local ones.
template <Classifier C, DecisionFeatures F, FeatureSetFor<TableRule> Features>
class RescoringDecoder : public Decoder<RuleSource<C, F>, Features> {
  using Base = Decoder<RuleSource<C, F>, Features>;

 public:
  RescoringDecoder(const BasicModel<C, F>& model, const DecodeOptions& options, Features features)
      : Base(RuleSource(model, options.proposals), std::move(features), model.weights, options.search),
        model_(&model),
        rescore_(options.rescore) {}

  template <Tree T>
  std::vector<Translation> translate(const T& input, const NbestOptions& nbest = {}) const {
    return decode(forest(input), nbest);
  }
  template <Tree T>
  LabelingForest forest(const T& input) const {
    return this->source().labeling_forest(input);
  }

  std::vector<Translation> decode(const LabelingForest& forest, const NbestOptions& nbest = {}) const {
    if (rescore_ == 0 || !forest.source) return Base::decode(forest, nbest);
    std::vector<Translation> translations =
        Base::decode(forest, {std::max(nbest.size, rescore_), nbest.distinct, true});
    detail::ScoredStory story(*model_, *forest.source, Scope::history);
    for (Translation& translation : translations) {
      const double gain = history_gain(story, forest, translation);
      translation.features[0] = gain;
      translation.score += this->features().weights()[0] * gain;
    }
    std::ranges::sort(translations, std::greater(),
                      [](const Translation& one) { return std::tie(one.score, one.words); });
    translations.resize(std::min(translations.size(), nbest.size));
    return translations;
  }
  void decode(const LabelingForest& forest, const NbestOptions& nbest,
              const TranslationVisitor& visit) const {
    for (const Translation& translation : decode(forest, nbest)) visit(translation);
  }

 private:
  double history_gain(detail::ScoredStory<C, F>& story, const LabelingForest& forest,
                      const Translation& translation) const {
    double gain = 0;
    story.story().restart();
    for (const Choice& choice : story.follow(forest.labeling(translation.steps, model_->language.words())))
      gain -= choice.cost;
    for (const Step& step : translation.steps) {
      for (const float local : forest.rule(step.rule).scores().subspan(detail::TemplateScores::names.size(),
                                                                       detail::story_columns.size()))
        gain -= local;
    }
    return gain;
  }

  const BasicModel<C, F>* model_;
  std::size_t rescore_;
};

/// The model must outlive the decoder.
template <Classifier C, DecisionFeatures F, Feature<TableRule>... Extra>
auto make_decoder(const BasicModel<C, F>& model, const DecodeOptions& options = {}, Extra... user_features) {
  return RescoringDecoder(
      model, options,
      FeatureSet(detail::HistoryGain{}, RuleScores(detail::rule_columns()), WordCount{}, RuleCount{},
                 model.language.feature(), model.language.class_feature(), std::move(user_features)...));
}

}  // namespace graft::labeling
