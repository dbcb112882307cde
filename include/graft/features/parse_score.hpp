// The score of the parse that a translation uses, less that of the best parse in its forest. On any other
// input it is 0 and costs nothing.
#pragma once

#include <array>
#include <optional>

#include "graft/parse/matched_parses.hpp"
#include "graft/search/feature_set.hpp"
#include "graft/search/weights.hpp"

namespace graft {

class ParseScore {
 public:
  static constexpr std::array names{"parse"};

  /// Returns the feature, and adds its default weight if that is missing. It returns nothing if one of the
  /// other features already has its name.
  template <ListedFeature... Others>
  [[nodiscard]] static std::optional<ParseScore> beside(NamedWeights& weights, const Others&... others) {
    if (FeatureSet<Others...>(others...).knows(names.front())) return std::nullopt;
    weights.try_emplace(names.front(), 0.3);
    return ParseScore();
  }

  void begin(const SourceSentence& sentence) { matched_ = sentence.find<MatchedParses>(); }
  [[nodiscard]] bool sits_out_sentence() const { return matched_ == nullptr; }

  template <Rule R>
  void score(const R& /*rule*/, FeatureValues& values, const Place& place) const {
    if (matched_ != nullptr && place.parse_part() != no_id)
      values.add(0, matched_->score(place.parse_part()));
  }

 private:
  const MatchedParses* matched_ = nullptr;
};

}  // namespace graft
