// All that a trained parser stores.
#pragma once

#include <cstdint>
#include <string_view>

#include "graft/core/flat_array.hpp"
#include "graft/learn/detail/word_vectors.hpp"
#include "graft/syntax/detail/network.hpp"
#include "graft/syntax/detail/parser_labels.hpp"

namespace graft::detail {

inline constexpr std::uint32_t max_parser_width = 1024;
inline constexpr std::uint32_t max_parser_layers = 8;

/// The feature of the place before a sentence's first word, which stands for the head of the root.
inline constexpr std::string_view root_feature = "r";

struct ParserTables {
  WordVectors vectors;
  /// For the feature that is a word's form, the share of its occurrences that end a sentence.
  FlatArray<float> ending_shares;
  ParserLabels labels;
  ParserNetwork network;
  FlatArray<float> weights;

  template <Archive A>
  void serialize(A& archive) {
    std::uint32_t width = network.shape.width;
    std::uint32_t layers = network.shape.layers;
    archive(width, layers, vectors, ending_shares, labels, weights);
    if constexpr (A::reading) {
      archive.require(width > 0 && width <= max_parser_width && width % column_block == 0 && layers > 0 &&
                          layers <= max_parser_layers,
                      "its network has an impossible size");
      network = ParserNetwork(
          {width, layers, labels.coarse_tags.size(), labels.fine_tags.size(), labels.relations.size()});
      archive.require(weights.size() == network.weight_count && vectors.have_width(width) &&
                          ending_shares.size() == vectors.features.size(),
                      "its weights do not fit its network");
    }
  }
};

}  // namespace graft::detail
