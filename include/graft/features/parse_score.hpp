// The score of the parse that a translation uses, less that of the best parse in its forest. On any other
// input it is 0 and costs nothing.
#pragma once

#include <array>
#include <optional>

#include "graft/parse/matched_parses.hpp"
#include "graft/parse/parse_options.hpp"
#include "graft/search/feature.hpp"
#include "graft/search/weights.hpp"

namespace graft {

class ParseScore {
 public:
  static constexpr bool refines_ranking = true;

  static constexpr std::array names{"parse"};

  /// Returns the feature if the options ask for forests or it has a weight, and then adds its default weight
  /// if that is missing. A decoder of single trees thus has no value for it.
  [[nodiscard]] static std::optional<ParseScore> if_wanted(const ParseOptions& options,
                                                           NamedWeights& weights) {
    if (options.parses == ParseOptions::Parses::forest) weights.try_emplace(names.front(), 0.3);
    return weights.contains(names.front()) ? std::optional(ParseScore()) : std::nullopt;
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
