// A choice among a few numbered classes, as versions 1 and 2 of the models of case and spacing make it.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "graft/learn/classifier.hpp"

namespace graft::detail {

inline std::vector<std::uint64_t> for_class(const FeatureList& features, std::size_t number) {
  std::vector<std::uint64_t> hashes;
  hashes.reserve(features.hashes().size());
  // Class 0 is what the others are measured against.
  if (number == 0) return hashes;
  for (const std::uint64_t feature : features.hashes()) hashes.push_back(hash_values(feature, number));
  return hashes;
}

/// The first of the best.
inline std::size_t choose_class(const MaxEnt& model, const FeatureList& features, std::size_t count) {
  std::size_t best = 0;
  float best_score = 0;
  for (std::size_t number = 1; number < count; ++number) {
    const float score = model.score(for_class(features, number));
    if (score <= best_score) continue;
    best = number;
    best_score = score;
  }
  return best;
}

}  // namespace graft::detail
