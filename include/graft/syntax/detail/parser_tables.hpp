// All that a trained parser stores.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>

#include "graft/core/flat_array.hpp"
#include "graft/syntax/detail/network.hpp"
#include "graft/syntax/detail/parser_labels.hpp"

namespace graft::detail {

inline constexpr std::uint32_t max_parser_width = 1024;
inline constexpr std::uint32_t max_parser_layers = 8;

struct ParserTables {
  /// The features of syntax/detail/word_features.hpp that the treebank has often enough.
  Vocabulary features;
  /// Each feature has a vector, stored as a byte for each element and a factor for them all. A word's vector
  /// is the sum of those of its features.
  FlatArray<std::int8_t> feature_vectors;
  FlatArray<float> feature_scales;
  /// For the feature that is a word's form, the share of its occurrences that end a sentence.
  FlatArray<float> ending_shares;
  ParserLabels labels;
  ParserNetwork network;
  FlatArray<float> weights;

  template <Archive A>
  void serialize(A& archive) {
    std::uint32_t width = network.shape.width;
    std::uint32_t layers = network.shape.layers;
    archive(width, layers, features, feature_vectors, feature_scales, ending_shares, labels, weights);
    if constexpr (A::reading) {
      archive.require(width > 0 && width <= max_parser_width && width % column_block == 0 && layers > 0 &&
                          layers <= max_parser_layers,
                      "its network has an impossible size");
      network = ParserNetwork(
          {width, layers, labels.coarse_tags.size(), labels.fine_tags.size(), labels.relations.size()});
      archive.require(weights.size() == network.weight_count && feature_scales.size() == features.size() &&
                          ending_shares.size() == features.size() &&
                          feature_vectors.size() == std::size_t{features.size()} * width,
                      "its weights do not fit its network");
    }
  }
};

}  // namespace graft::detail
