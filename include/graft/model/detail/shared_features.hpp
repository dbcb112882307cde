// The features that a shipped system lists after its own, made from what its model happens to hold.
#pragma once

#include <optional>
#include <utility>

#include "graft/features/parse_score.hpp"
#include "graft/features/surface_features.hpp"
#include "graft/features/swaps.hpp"
#include "graft/model/model.hpp"
#include "graft/search/feature_set.hpp"

namespace graft::detail {

/// Each is empty if the model lacks its data. The model must outlive them.
struct SharedFeatures {
  /// These are the model's, with a default for each of these features that has none.
  NamedWeights weights;
  std::optional<SurfaceFeature> surface;
  std::optional<MarkFeature> marks;
  std::optional<ScriptFeature> script;
  std::optional<SwapFeature> swaps{};
  std::optional<ParseScore> parse{};

  template <Storable Tables>
  explicit SharedFeatures(const Model<Tables>& model)
      : weights(with_surface_defaults(model.surface, model.weights)),
        surface(SurfaceFeature::of(model.surface, model.language.words())),
        marks(MarkFeature::of(model.surface, model.language.words())),
        script(ScriptFeature::of(model.surface, model.language.words())) {
    if (const auto* reordering = model.learned.template find<ReorderingModel>())
      score_swaps(*reordering, SwapFeature::tree_reach);
  }

  void score_swaps(const ReorderingModel& model, std::size_t reach) {
    swaps = SwapFeature::of(model, reach);
    weights = SwapFeature::with_defaults(model, std::move(weights));
  }

  /// Adds the score of the parse, unless one of `others` has its name.
  template <ListedFeature... Others>
  void score_parses(const ParseOptions& options, const Others&... others) {
    if (!FeatureSet<Others...>(others...).knows(ParseScore::names.front()))
      parse = ParseScore::if_wanted(options, weights);
  }
};

}  // namespace graft::detail
