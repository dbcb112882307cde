// The values on a lattice's arcs, summed along the path that is translated. They are sparse: an arc's value
// "0" is the feature LatticeCost_0, as in cdec. On other input it adds nothing and costs nothing.
#pragma once

#include <string_view>

#include "graft/parse/word_lattice.hpp"
#include "graft/search/feature.hpp"

namespace graft {

class LatticeCosts {
 public:
  static constexpr bool refines_ranking = true;

  static constexpr std::string_view sparse_prefix = detail::arc_feature_prefix;

  void begin(const SourceSentence& sentence) { lattice_ = sentence.find<WordLattice>(); }
  [[nodiscard]] bool sits_out_sentence() const { return lattice_ == nullptr; }

  template <Rule R>
  void score(const R& /*rule*/, FeatureValues& values, const OwnWords& place) const {
    if (sits_out_sentence()) return;
    for (const std::uint32_t position : place.words()) {
      for (const auto& [name, value] : lattice_->arcs()[position].values) values.add(name, value);
    }
  }

 private:
  const WordLattice* lattice_ = nullptr;
};

}  // namespace graft
