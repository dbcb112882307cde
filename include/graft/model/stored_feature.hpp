// The half of a learner that decoding needs: how a feature is made from data that a model stores.
// model/feature_learner.hpp describes the whole.
#pragma once

#include <concepts>

#include "graft/core/vocabulary.hpp"
#include "graft/model/learned_data.hpp"
#include "graft/search/feature.hpp"
#include "graft/search/weights.hpp"

namespace graft {

/// It names its Storable `Data`, and makes a feature from that and the model's target words.
template <class L>
concept StoredFeature = std::copyable<L> && Storable<typename L::Data> &&
                        requires(const L& learner, const typename L::Data& data, const Vocabulary& words) {
                          { learner.feature(data, words) } -> ListedFeature;
                        };

/// Returns the learner's feature for a model with this data and these words, which must outlive it. Throws
/// DataError if the learner was not trained into that model.
template <StoredFeature L>
[[nodiscard]] auto feature_of(const L& learner, const LearnedData& learned, const Vocabulary& target_words) {
  return learner.feature(learned.get<typename L::Data>(), target_words);
}

/// The same for a Model.
template <StoredFeature L, class AnyModel>
  requires std::same_as<decltype(AnyModel::learned), LearnedData>
[[nodiscard]] auto feature_of(const L& learner, const AnyModel& model) {
  return feature_of(learner, model.learned, model.language.words());
}

}  // namespace graft
