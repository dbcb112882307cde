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

}  // namespace graft
