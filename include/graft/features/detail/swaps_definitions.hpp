// What the swap feature works out once for a sentence.
#pragma once

#include <cmath>
#include <string_view>
#include <vector>

#include "graft/features/swaps.hpp"
#include "graft/parse/detail/longest_path.hpp"

namespace graft {

GRAFT_DEFINITION void SwapFeature::begin(const SourceSentence& sentence) {
  std::vector<std::string_view> words;
  extents_.clear();
  if (const auto* lattice = sentence.find<WordLattice>(); lattice != nullptr && !lattice->arcs().empty()) {
    detail::LongestPath path(*lattice);
    words = std::move(path.words);
    for (const LatticeArc& arc : lattice->arcs())
      extents_.push_back({path.columns[arc.from], path.columns[arc.to]});
  } else {
    for (std::uint32_t position = 0; position < sentence.size(); ++position) {
      words.push_back(sentence.word(position));
      extents_.push_back({position, position + 1});
    }
  }
  const SentenceReordering odds = model_->read(words, reach_);
  band_ = odds.reach();
  sums_.assign((words.size() + 1) * (band_ + 1), {});
  for (std::uint32_t first = 0; first < odds.size(); ++first) {
    Sums of_first{};
    for (std::uint32_t distance = 0; distance <= band_; ++distance) {
      if (distance > 0 && distance < band_ && first + distance < odds.size()) {
        const double log_odds = odds.swap_odds(first, first + distance);
        const double root = std::sqrt(distance);
        of_first[0] += log_odds / root;
        of_first[1] += log_odds / distance / distance;
        of_first[2] += std::tanh(log_odds / 2) / root;
      }
      const Sums& earlier = sums_before(first, first + distance + 1);
      Sums& sums = sums_[(std::size_t{first} + 1) * (band_ + 1) + distance];
      for (std::size_t kind = 0; kind < sums.size(); ++kind) sums[kind] = earlier[kind] + of_first[kind];
    }
  }
}

}  // namespace graft
