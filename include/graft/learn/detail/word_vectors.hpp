// The stored vectors of the features of learn/detail/word_features.hpp. A network reads a word as the sum of
// the vectors of its features.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <span>
#include <string_view>

#include "graft/core/detail/wide_vectors.hpp"
#include "graft/core/vocabulary.hpp"

namespace graft::detail {

/// Each vector is stored as a byte for each element and one factor for them all.
struct WordVectors {
  /// The features that training saw often enough.
  Vocabulary features;
  FlatArray<std::int8_t> bytes;
  FlatArray<float> scales;

  void push_back(std::string_view feature, std::span<const float> vector) {
    features.add(feature);
    const float scale = std::abs(std::ranges::max(vector, {}, [](float x) { return std::abs(x); })) / 127;
    for (const float x : vector) bytes.push_back(static_cast<std::int8_t>(std::lround(x / scale)));
    scales.push_back(scale);
  }

  /// Adds the vector of a feature to `sum` if there is one, and returns the feature's id or no_id.
  std::uint32_t add_to(std::span<float> sum, std::string_view feature) const {
    const std::uint32_t id = features.find(feature);
    if (id == no_id) return id;
    const std::size_t width = sum.size();
    const std::int8_t* __restrict steps = bytes.slice(id * width, (id + 1) * width).data();
    with_wide_vectors([=, scale = scales[id]] {
      for (std::size_t i = 0; i < width; ++i) sum[i] += scale * static_cast<float>(steps[i]);
    });
    return id;
  }

  bool have_width(std::size_t width) const {
    return scales.size() == features.size() && bytes.size() == features.size() * width;
  }

  template <Archive A>
  void serialize(A& archive) {
    archive(features, bytes, scales);
  }
};

}  // namespace graft::detail
