// Scores transliterations, and words that are left in the source's script, in any system whose edges have
// positions. The model must outlive the feature.
//
//   foreignwords   for each target word in the source's script, the log probability that it is copied
//   transliterations, spellingodds   the number of links from a rare input word to one of its
//   transliterations,
//                                    and the log probability of those. The link may be of any rule.
#pragma once

#include <algorithm>
#include <array>
#include <memory>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "graft/search/feature.hpp"
#include "graft/search/weights.hpp"
#include "graft/surface/surface_model.hpp"

namespace graft {

/// The three values above.
class ScriptFeature {
 public:
  static constexpr bool refines_ranking = true;

  static constexpr std::array names{"foreignwords", "transliterations", "spellingodds"};

  /// `target_words` is the forests' vocabulary.
  ScriptFeature(const SurfaceModel& model, const Vocabulary& target_words);
  ScriptFeature(const SurfaceModel&&, const Vocabulary&) = delete;

  /// Nothing for a model that has no transliterator, as one of two languages with the same script has not.
  [[nodiscard]] static std::optional<ScriptFeature> of(const SurfaceModel& model,
                                                       const Vocabulary& target_words);
  /// Adds a default for each of its weights that is missing.
  [[nodiscard]] static NamedWeights with_defaults(const SurfaceModel& model, NamedWeights weights);

  void begin(const SourceSentence& sentence);

  template <Rule R>
  void score(const R& rule, FeatureValues& values, const OwnWords& place) const {
    const std::vector<float>& costs = *costs_;
    for (const Symbol symbol : rule.target()) {
      if (!symbol.is_word()) continue;
      const WordId word = symbol.id();
      if (const float cost = word < costs.size() ? costs[word] : cost_of(place.spell(word)); cost != 0)
        values.add(0, cost);
    }
    if (std::ranges::any_of(place.words(),
                            [&](std::uint32_t position) { return !spellings_.at(position).empty(); }))
      score_links(place.links(rule), place, values);
  }

 private:
  /// Returns the word's part of the value foreignwords.
  float cost_of(std::string_view word) const;

  void score_links(std::span<const PlacedLink> links, const OwnWords& place, FeatureValues& values) const;

  const SurfaceModel* model_;
  /// By target word.
  std::shared_ptr<const std::vector<float>> costs_;
  /// By position.
  std::vector<std::vector<Transliteration>> spellings_;
};

}  // namespace graft

#ifndef GRAFT_COMPILED
#include "graft/features/detail/script_definitions.hpp"
#endif
