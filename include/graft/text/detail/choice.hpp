// A choice among a few numbered classes, by maximum entropy.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "graft/learn/classifier.hpp"
#include "graft/learn/maxent_trainer.hpp"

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

inline void add_class(MaxEntTrainer& trainer, const FeatureList& features, std::size_t count,
                      std::size_t right) {
  constexpr std::size_t enough = 1'000'000;
  if (trainer.size() >= enough) return;
  std::vector<std::vector<std::uint64_t>> candidates(count);
  for (std::size_t number = 0; number < count; ++number) candidates[number] = for_class(features, number);
  trainer.add_choice(candidates, right);
}

inline MaxEnt train_classes(MaxEntTrainer trainer) {
  MaxEntOptions options;
  options.min_count = 1;
  return trainer.size() == 0 ? MaxEnt() : std::move(trainer).train(options);
}

}  // namespace graft::detail
