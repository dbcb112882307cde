// The longer functions of features/script.hpp.
#pragma once

#include <cmath>

#include "graft/features/script.hpp"

namespace graft {

GRAFT_DEFINITION ScriptFeature::ScriptFeature(const SurfaceModel& model, const Vocabulary& target_words)
    : model_(&model) {
  std::vector<float> costs(target_words.size());
  for (WordId word = 0; word < target_words.size(); ++word) costs[word] = cost_of(target_words.spell(word));
  costs_ = std::make_shared<const std::vector<float>>(std::move(costs));
}

GRAFT_DEFINITION std::optional<ScriptFeature> ScriptFeature::of(const SurfaceModel& model,
                                                                const Vocabulary& target_words) {
  return model.transliterator.empty() ? std::nullopt : std::optional(ScriptFeature(model, target_words));
}

GRAFT_DEFINITION NamedWeights ScriptFeature::with_defaults(const SurfaceModel& model, NamedWeights weights) {
  constexpr std::array defaults{0.5, 0.5, 0.2};
  for (std::size_t i = 0; i < names.size() && !model.transliterator.empty(); ++i)
    weights.try_emplace(names[i], defaults[i]);
  return weights;
}

GRAFT_DEFINITION void ScriptFeature::begin(const SourceSentence& sentence) {
  spellings_.resize(sentence.size());
  for (std::uint32_t position = 0; position < sentence.size(); ++position)
    spellings_[position] = model_->transliterations(sentence.word(position));
}

GRAFT_DEFINITION float ScriptFeature::cost_of(std::string_view word) const {
  if (!model_->transliterator.is_foreign(word)) return 0;
  return std::log(std::clamp(model_->copies.of(word).kept, 0.005F, 1.0F));
}

GRAFT_DEFINITION void ScriptFeature::score_links(std::span<const PlacedLink> links, const OwnWords& place,
                                                 FeatureValues& values) const {
  for (const PlacedLink& link : links) {
    const std::vector<Transliteration>& spellings = spellings_.at(link.source);
    const auto found = std::ranges::find(spellings, place.spell(link.word), &Transliteration::text);
    if (found == spellings.end()) continue;
    values.add(1, 1);
    values.add(2, found->log_probability);
  }
}

}  // namespace graft
