// The longer functions of features/surface.hpp.
#pragma once

#include "graft/features/surface.hpp"

namespace graft {

GRAFT_DEFINITION SurfaceFeature::SurfaceFeature(const SurfaceModel& model, const Vocabulary& target_words)
    : model_(&model), target_words_(&target_words) {
  std::vector<float> stray(target_words.size());
  model.copies.for_each_carried([&](std::string_view token, CopyRates::Rates rates) {
    if (const WordId word = target_words.find(token); word != no_id) stray[word] = failure(rates.explained);
  });
  stray_ = std::make_shared<const std::vector<float>>(std::move(stray));
}

GRAFT_DEFINITION std::optional<SurfaceFeature> SurfaceFeature::of(const SurfaceModel& model,
                                                                  const Vocabulary& target_words) {
  return model.empty() ? std::nullopt : std::optional(SurfaceFeature(model, target_words));
}

GRAFT_DEFINITION NamedWeights SurfaceFeature::with_defaults(const SurfaceModel& model, NamedWeights weights) {
  constexpr std::array defaults{0.25, 0.25, 0.2, 0.0, 0.15};
  for (std::size_t i = 0; i < names.size() && !model.empty(); ++i) weights.try_emplace(names[i], defaults[i]);
  return weights;
}

GRAFT_DEFINITION void SurfaceFeature::begin(const SourceSentence& sentence) {
  carried_.clear();
  guessed_.clear();
  slots_ = {};
  id_bits_ = 0;
  for (std::uint32_t position = 0; position < sentence.size(); ++position) {
    const std::string_view word = sentence.word(position);
    const CopyRates::Rates rates = model_->copies.of(word);
    // What a guess loses is for the guess's own values to say.
    if (rates.source_count == 0 && note_guesses(position, word)) continue;
    if (!rates.is_carried() || slots_.add(word) < carried_.size()) continue;
    // BLEU hardly minds a repeated number, so tuning would take a weight of its own to 0. It shares that of
    // the lost numbers, which BLEU does mind.
    const std::optional<float> repeated = model_->copies.repeat_rate(word);
    carried_.push_back({std::string(word), target_words_->find(word), failure(rates.kept),
                        failure(repeated ? 1 - *repeated : rates.explained), repeated ? 0U : 1U});
    id_bits_ |= bit_of(carried_.back().id);
  }
  std::ranges::sort(carried_, {}, [](const Carried& one) { return std::tie(one.lost, one.text); });
  slots_ = {};
  for (const Carried& one : carried_) slots_.add(one.text);
  steps_.assign(sentence.size(), 0);
  for (std::uint32_t position = 0; position < sentence.size(); ++position) {
    steps_[position] = step(slots_.find(sentence.word(position))) * 0xFU;
  }
}

GRAFT_DEFINITION bool SurfaceFeature::note_guesses(std::uint32_t position, std::string_view word) {
  std::vector<Guess> guesses = model_->guesser.guess(word);
  // A word that is a whole guess is scored as that.
  std::ranges::sort(guesses, {}, [](const Guess& one) {
    return std::tuple(std::ranges::count(one.text, ' '), -one.log_probability, one.text);
  });
  for (const Guess& guess : guesses) {
    const auto words = split_tokens(guess.text);
    for (const std::string_view text : words) {
      guessed_.push_back({position, std::string(text), 1 / static_cast<float>(words.size()),
                          guess.log_probability, guess.is_split});
    }
  }
  return !guesses.empty();
}

GRAFT_DEFINITION void SurfaceFeature::score_guesses(std::span<const PlacedLink> links, const OwnWords& place,
                                                    FeatureValues& values) const {
  for (const PlacedLink& link : links) {
    const auto guesses = std::ranges::equal_range(guessed_, link.source, {}, &GuessedWord::position);
    if (guesses.empty()) continue;
    const auto found = std::ranges::find(guesses, place.spell(link.word), &GuessedWord::text);
    if (found == guesses.end()) continue;
    values.add(2, found->share);
    values.add(3, found->is_split ? found->share : 0);
    values.add(4, found->share * found->log_probability);
  }
}

}  // namespace graft
